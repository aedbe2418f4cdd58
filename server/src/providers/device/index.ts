import {
  accountBrowse,
  defineAssetType,
  defineUnifiedProvider,
  type ToolDeclaration,
} from "patchbay";

/** Long enough for the person to answer the operating system's permission prompt. */
const timeoutMs = 60_000;

const tools: ToolDeclaration[] = [
  {
    name: "device_get_location",
    title: "Get the location",
    description: "Where the person's device is now: latitude, longitude, and accuracy in metres.",
    readOnly: true,
    requiresApproval: true,
    timeoutMs,
    inputSchema: {
      type: "object",
      properties: {
        precise: { type: "boolean", description: "Ask for GPS accuracy, which takes longer" },
      },
      additionalProperties: false,
    },
  },
  {
    name: "device_read_clipboard",
    title: "Read the clipboard",
    description: "The text that the person last copied on their device.",
    readOnly: true,
    requiresApproval: true,
    timeoutMs,
    inputSchema: { type: "object", properties: {}, additionalProperties: false },
  },
  {
    name: "device_write_clipboard",
    title: "Copy text",
    description: "Put text on the device's clipboard, in place of what is there.",
    requiresApproval: true,
    timeoutMs,
    inputSchema: {
      type: "object",
      properties: { text: { type: "string", maxLength: 100_000 } },
      required: ["text"],
      additionalProperties: false,
    },
  },
  {
    name: "device_show_notification",
    title: "Show a notification",
    description: "Show a notification on the person's device, now.",
    timeoutMs,
    inputSchema: {
      type: "object",
      properties: {
        title: { type: "string", minLength: 1, maxLength: 100 },
        body: { type: "string", maxLength: 1_000 },
      },
      required: ["title"],
      additionalProperties: false,
    },
  },
];

export default defineUnifiedProvider({
  id: "device",
  name: "Device",
  icon: "iphone",
  color: "2563EB",
  website: {
    tagline: "Location, clipboard and notifications on your own device",
    description: "These tools run in the app on your phone, and never on the server.",
    category: "device",
    useCases: [
      "Find what is near you",
      "Hand a result to another app",
      "Hear when long work is done",
    ],
    public: true,
  },
  checks: { against: "A scripted client" },
  auth: { type: "device" },
  assetTypes: [
    defineAssetType({
      id: "account",
      name: "Device",
      namePlural: "Devices",
      icon: "iphone",
      scope: "org",
      crud: { delete: { confirm: "Remove this device? It will get no more calls." } },
    }),
  ],
  getTools: () => tools,
  browse: accountBrowse("device"),
});
