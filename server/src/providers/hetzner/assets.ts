import { type AssetTypeDefinition, defineAssetType } from "patchbay";
import type { Server } from "./replies";
import { getServer } from "./requests";

const server = defineAssetType({
  id: "server",
  name: "Server",
  namePlural: "Servers",
  icon: "server.rack",
  parent: "account",
  hasSearch: true,
  display: {
    list: { title: "{{name}}", subtitle: "{{serverType}} in {{location}}" },
    card: { subtitle: "{{serverType}} in {{location}}", body: "{{image}}" },
  },
  fields: [
    { key: "ipv4", label: "IPv4", type: "string" },
    { key: "ipv6", label: "IPv6", type: "string" },
    { key: "serverType", label: "Type", type: "string" },
    { key: "location", label: "Location", type: "string" },
    { key: "createdAt", label: "Created", type: "date" },
  ],
  configFields: [
    { id: "ssh_user", label: "SSH User", type: { kind: "text" }, default: "root" },
    {
      id: "ssh_port",
      label: "SSH Port",
      type: { kind: "number", min: 1, max: 65_535, integer: true },
      default: 22,
    },
  ],

  enrich: { fetch: (asset, _client, _token, { http }) => getServer(http, asset.external_id) },
  health: {
    rules: [
      {
        when: ({ isBlocked }: Server) => Boolean(isBlocked),
        status: "red",
        reason: "Hetzner has blocked its address",
      },
      { when: hasStatus("off"), status: "red", reason: "Off" },
      { when: hasStatus("deleting"), status: "red", reason: "Being deleted" },
      { when: hasStatus("initializing", "starting"), status: "yellow", reason: "Starting" },
      { when: hasStatus("stopping"), status: "yellow", reason: "Stopping" },
      { when: hasStatus("migrating"), status: "yellow", reason: "Being moved" },
      { when: hasStatus("rebuilding"), status: "yellow", reason: "Being rebuilt" },
      { when: isOverTraffic, status: "yellow", reason: "Past its included traffic" },
      { when: hasStatus("running"), status: "green", reason: "Running" },
    ],
    default: { status: "unknown", reason: "Hetzner does not know its state" },
  },
  preview: { extract: ({ id, name, labels, ...facts }: Server) => facts },

  contentTool: "hetzner_get_server",
  actions: [
    { id: "power_on", label: "Power On", icon: "power", tool: "hetzner_power_on_server" },
    {
      id: "shut_down",
      label: "Shut Down",
      icon: "stop.circle",
      tool: "hetzner_shut_down_server",
      confirm: "Shut down {{name}}?",
    },
    {
      id: "reboot",
      label: "Reboot",
      icon: "arrow.clockwise",
      tool: "hetzner_reboot_server",
      confirm: "Reboot {{name}}?",
    },
    {
      id: "snapshot",
      label: "Take Snapshot",
      icon: "camera",
      tool: "hetzner_create_snapshot",
      confirm: "Take a snapshot of {{name}}? It costs money until it is deleted.",
    },
  ],
  crud: {
    delete: {
      tool: "hetzner_delete_server",
      confirm: "Delete {{name}} at Hetzner, with its disk and its backups?",
    },
  },
});

const image = defineAssetType({
  id: "image",
  name: "Image",
  namePlural: "Images",
  description: "An operating system, an app, a snapshot or a backup",
  icon: "opticaldisc",
  parent: "account",
  hasSearch: true,
  display: { list: { title: "{{name}}", subtitle: "{{kind}}, {{architecture}}" } },
  fields: [
    { key: "kind", label: "Kind", type: "string" },
    { key: "architecture", label: "Architecture", type: "string" },
    { key: "createdAt", label: "Created", type: "date" },
  ],
});

const sshKey = defineAssetType({
  id: "ssh_key",
  name: "SSH Key",
  namePlural: "SSH Keys",
  icon: "key",
  parent: "account",
  hasSearch: true,
  display: { list: { title: "{{name}}", subtitle: "{{fingerprint}}" } },
  fields: [{ key: "fingerprint", label: "Fingerprint", type: "string" }],
  crud: {
    delete: { tool: "hetzner_delete_ssh_key", confirm: "Delete {{name}} from the project?" },
  },
});

export const resourceTypes: AssetTypeDefinition[] = [server, image, sshKey];

function hasStatus(...statuses: string[]): (server: Server) => boolean {
  return ({ status }) => statuses.includes(status);
}

function isOverTraffic({ status, outgoingTrafficGb = 0, includedTrafficGb }: Server): boolean {
  return (
    status === "running" && outgoingTrafficGb > (includedTrafficGb ?? Number.POSITIVE_INFINITY)
  );
}
