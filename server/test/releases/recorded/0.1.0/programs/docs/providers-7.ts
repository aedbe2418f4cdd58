import { accountBrowse, defineAssetType, defineUnifiedProvider } from "patchbay";

const account = defineAssetType({
  id: "account",
  name: "Printer",
  namePlural: "Printers",
  icon: "printer",
  scope: "org",
  crud: {
    create: {
      method: "form",
      fields: [
        { id: "address", label: "Address", type: { kind: "url" }, required: true },
        { id: "password", label: "Password", type: { kind: "secret" }, required: true },
        { id: "name", label: "Name", type: { kind: "text" } },
      ],
    },
    edit: true,
  },
});

export default defineUnifiedProvider({
  id: "printer",
  name: "Printer",
  icon: "printer",
  color: "334155",
  auth: { type: "custom", credentialField: "password" },
  assetTypes: [account],
  browse: accountBrowse("printer"),
  api: { baseUrl: (fields) => fields.address, sendKeyAs: { header: "X-Password" } },
  tools: (tool) => [
    tool({
      name: "printer_get_ink",
      description: "How much ink is left.",
      readOnly: true,
      run: (_input, { http }) => http.get("/ink"),
    }),
  ],
});
