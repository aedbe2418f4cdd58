import { defineApiKeyAccount } from "../../src/providers/base";
import { defineUnifiedProvider } from "../../src/providers/unified";

export const textResult = (value) => ({
  content: [{ type: "text", text: typeof value === "string" ? value : JSON.stringify(value) }],
});

export const declare = (name, properties = {}, rest = {}) => ({
  name,
  description: `Test tool ${name}.`,
  inputSchema: { type: "object", properties },
  ...rest,
});

/** An API-key provider with everything but the given members filled in. */
export const testProvider = (id, members = {}) =>
  defineUnifiedProvider({
    id,
    name: id[0].toUpperCase() + id.slice(1),
    icon: "cube",
    color: "112233",
    auth: { type: "api_key" },
    ...members,
    assetTypes: [
      defineApiKeyAccount({ provider: id, keyDescription: "Any key" }),
      ...(members.assetTypes ?? []),
    ],
  });

export const assetType = (id, members = {}) => ({
  id,
  name: id,
  namePlural: `${id}s`,
  icon: "cube",
  parent: "account",
  ...members,
});
