import { describe, expect, test } from "bun:test";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { assetType, declare, testProvider, textResult } from "../../test/support/providers";
import { scratchFolder } from "../../test/support/scratch";
import { defineApiKeyAccount } from "./base";
import { ProviderRegistry } from "./registry";
import { defineUnifiedProvider } from "./unified";

/** The folders of `root` whose provider the registry does not hold. */
async function unregisteredIn(root, registry) {
  const folders = readdirSync(root, { withFileTypes: true }).filter((entry) => entry.isDirectory());
  const faults = [];

  for (const { name } of folders) {
    const { default: provider } = await import(join(root, name, "index.ts"));

    if (registry.find(name) !== provider || !provider) {
      faults.push(
        `${name}/ is not registered as "${name}". In registry.ts, import it and add this.registerUnified(${name}Provider).`,
      );
    }
  }

  return faults;
}

describe("the built-in providers", () => {
  test("all pass registration's checks", () => {
    expect(new ProviderRegistry().list().length).toBeGreaterThan(0);
  });

  test("every folder is registered, under its own name", async () => {
    expect(await unregisteredIn(import.meta.dir, new ProviderRegistry())).toEqual([]);
  });

  test("a folder that nobody registered is found", async () => {
    const root = scratchFolder({ "stray/index.ts": 'export default { id: "stray" };' });

    expect(await unregisteredIn(root, new ProviderRegistry())).toEqual([
      expect.stringContaining("stray/ is not registered"),
    ]);
  });
});

describe("registration names the provider, the place and the mend", () => {
  const executeTool = async () => textResult("");
  const withTools = (...tools) => testProvider("acme", { getTools: () => tools, executeTool });
  const withSchema = (inputSchema) => withTools({ ...declare("acme_run"), inputSchema });
  const withProperties = (properties) => withTools(declare("acme_run", properties));
  const withTypes = (...assetTypes) => testProvider("acme", { assetTypes });
  const account = defineApiKeyAccount({ provider: "Acme", keyDescription: "Any" });
  const withAccount = (changes) => ({
    ...testProvider("acme"),
    assetTypes: [{ ...account, ...changes }],
  });
  const plainKey = { id: "api_key", label: "Key", type: { kind: "text" } };
  const typed = (input) =>
    testProvider("acme", {
      tools: (tool) => [tool({ name: "acme_run", description: "Runs.", input, run() {} })],
    });

  const Tree = z.object({
    get children() {
      return z.array(Tree);
    },
  });

  test.each([
    ["a hyphen in the id", testProvider("ac-me"), /id: it is not a provider id\. Use lower-case/],
    ["an id that is taken", testProvider("brave"), /id: another provider has it\. Choose/],
    ["a colour with #", testProvider("acme", { color: "#112233" }), /color: .* no "#"/],
    ["an icon that is no symbol", testProvider("acme", { icon: "Big Cube" }), /icon: .*SF Symbols/],
    [
      "an unknown auth type",
      testProvider("acme", { auth: { type: "basic" } }),
      /auth\.type: .*"api_key"/,
    ],
    [
      "a base URL with no scheme",
      testProvider("acme", { api: { baseUrl: "acme.example" } }),
      /api\.baseUrl: /,
    ],
    [
      "no account type",
      { ...testProvider("acme"), assetTypes: [] },
      /no account type\. Add defineApiKeyAccount/,
    ],
    [
      "an account in scene scope",
      withAccount({ scope: "scene" }),
      /"account": .* Set scope: "org"/,
    ],
    [
      "a credential in plain text",
      withAccount({ crud: { create: { method: "form", fields: [plainKey] } } }),
      /plain text\. Give it type/,
    ],
    [
      "a credential that no form asks for",
      testProvider("acme", { auth: { type: "api_key", credentialField: "token" } }),
      /no field "token"/,
    ],
    [
      "a type id in camel case",
      withTypes(assetType("pullRequest")),
      /assetTypes\[1\]\.id: .*pull_request/,
    ],
    [
      "a type id with the prefix",
      withTypes(assetType("acme_gear")),
      /"acme_gear": .* Name it "gear"/,
    ],
    [
      "a type declared twice",
      withTypes(assetType("gear"), assetType("gear")),
      /"gear": it is declared twice/,
    ],
    [
      "an unknown parent",
      withTypes(assetType("gear", { parent: "box" })),
      /"gear": its parent "box" .* one of: account, gear/,
    ],
    [
      "parents in a circle",
      withTypes(assetType("a", { parent: "b" }), assetType("b", { parent: "a" })),
      /a → b → a/,
    ],
    [
      "an unknown delete tool",
      withTypes(assetType("gear", { crud: { delete: { tool: "acme_rm" } } })),
      /"acme_rm" does not exist/,
    ],
    [
      "a tool without the prefix",
      withTools(declare("search")),
      /tool "search": .* Name it "acme_search"/,
    ],
    [
      "a dot in a tool's name",
      withTools(declare("acme_get.gear")),
      /models refuse this name\. Use at most 64/,
    ],
    [
      "a name of 65 characters",
      withTools(declare("acme_".padEnd(65, "x"))),
      /models refuse this name/,
    ],
    [
      "two tools with one name",
      withTools(declare("acme_run"), declare("acme_run")),
      /two tools have this name/,
    ],
    ["no description", withTools({ ...declare("acme_run"), description: " " }), /no description/],
    [
      "a tool that nothing runs",
      testProvider("acme", { getTools: () => [declare("acme_run")] }),
      /nothing runs it\. Add executeTool/,
    ],
    [
      "a root that is no object",
      withSchema({ type: "string" }),
      /inputSchema: the root is not an object/,
    ],
    ["a union at the root", withSchema({ type: "object", oneOf: [{}, {}] }), /oneOf at the root/],
    [
      "a required name that is missing",
      withSchema({ type: "object", required: ["q"] }),
      /"q" is required but/,
    ],
    [
      "an array without items",
      withProperties({ tags: { type: "array" } }),
      /inputSchema\.properties\.tags: .* Add one/,
    ],
    [
      "a property named $top",
      withProperties({ $top: { type: "integer" } }),
      /property name "\$top"/,
    ],
    [
      "a property named accountId",
      withProperties({ accountId: { type: "string" } }),
      /such as account_id/,
    ],
    [
      "a type that JSON lacks",
      withProperties({ n: { type: "int" } }),
      /properties\/n\/type must be/,
    ],
    ["a circular $ref", withProperties({ self: { $ref: "#" } }), /"#" is circular/],
    [
      "an unknown assetType",
      withProperties({ id: { type: "string", assetType: "gear" } }),
      /"gear" does not exist\. .*acme_account/,
    ],
    [
      "a Zod type with no JSON form",
      typed(z.object({ at: z.date() })),
      /"acme_run" has no JSON form/,
    ],
    ["a Zod type that holds itself", typed(z.object({ tree: Tree })), /is circular/],
  ])("%s", (_title, provider, fault) => {
    const registry = new ProviderRegistry();

    expect(() => registry.registerUnified(provider)).toThrow(
      `Provider "${provider.id}" cannot be registered:`,
    );
    expect(() => registry.registerUnified(provider)).toThrow(fault);
    expect(registry.list()).not.toContain(provider);
  });

  test("every fault is listed at once", () => {
    const provider = withTools(declare("one"), declare("acme_two", { tags: { type: "array" } }));

    expect(() => new ProviderRegistry().registerUnified(provider)).toThrow(
      /\n {2}- tool "one".*\n {2}- tool "acme_two"/,
    );
  });

  const shared = declare("acme_run");
  const bare = { id: "acme", name: "Acme", icon: "cube", color: "112233", assetTypes: [] };

  test.each([
    [
      "one tool listed on a type and by getTools",
      { ...withTools(shared), assetTypes: [account, assetType("gear", { tools: [shared] })] },
    ],
    [
      "a getTools that reads its client",
      testProvider("acme", { getTools: (client) => client.tools, executeTool }),
    ],
    [
      "properties named like keywords",
      withProperties({ items: { type: "string" }, assetType: { type: "string" } }),
    ],
    [
      "a reference to another provider's type",
      withProperties({ bucket: { type: "string", assetType: "s3_bucket" } }),
    ],
    ["no auth and no account type", defineUnifiedProvider({ ...bare, auth: { type: "none" } })],
    [
      "a provider that is only announced",
      defineUnifiedProvider({ ...bare, auth: { type: "oauth" }, status: "coming_soon" }),
    ],
  ])("%s is accepted", (_title, provider) => {
    const registry = new ProviderRegistry();
    registry.registerUnified(provider);

    expect(registry.get("acme")).toBe(provider);
  });
});
