import { describe, expect, test } from "bun:test";
import { z } from "zod";
import { assetType, declare, testProvider, textResult } from "../../test/support/providers";
import { defineApiKeyAccount } from "./base";
import { ProviderRegistry } from "./registry";
import { defineUnifiedProvider } from "./unified";

describe("registration names the provider, the location and the fix", () => {
  const executeTool = async () => textResult("");
  const withTools = (...tools) => testProvider("specimen", { getTools: () => tools, executeTool });
  const withSchema = (inputSchema) => withTools({ ...declare("specimen_run"), inputSchema });
  const withProperties = (properties) => withTools(declare("specimen_run", properties));
  const withTypes = (...assetTypes) => testProvider("specimen", { assetTypes });
  const account = defineApiKeyAccount({ provider: "Specimen", keyDescription: "Any" });
  const withAccount = (changes) => ({
    ...testProvider("specimen"),
    assetTypes: [{ ...account, ...changes }],
  });
  const plainKey = { id: "api_key", label: "Key", type: { kind: "text" } };
  const typed = (input) =>
    testProvider("specimen", {
      tools: (tool) => [tool({ name: "specimen_run", description: "Runs.", input, run() {} })],
    });

  const Tree = z.object({
    get children() {
      return z.array(Tree);
    },
  });

  test.each([
    [
      "a hyphen in the id",
      testProvider("speci-men"),
      /id: it is not a provider id\. Use lower-case/,
    ],
    ["an id that is taken", testProvider("brave"), /id: another provider has it\. Choose/],
    ["the reserved id", testProvider("patchbay"), /id: it is reserved .* Choose/],
    ["a colour with #", testProvider("specimen", { color: "#112233" }), /color: .* no "#"/],
    [
      "an icon that is no symbol",
      testProvider("specimen", { icon: "Big Cube" }),
      /icon: .*SF Symbols/,
    ],
    [
      "an unknown auth type",
      testProvider("specimen", { auth: { type: "basic" } }),
      /auth\.type: .*"api_key"/,
    ],
    [
      "a base URL with no scheme",
      testProvider("specimen", { api: { baseUrl: "specimen.example" } }),
      /api\.baseUrl: /,
    ],
    [
      "no account type",
      { ...testProvider("specimen"), assetTypes: [] },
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
      testProvider("specimen", { auth: { type: "api_key", credentialField: "token" } }),
      /no field "token"/,
    ],
    [
      "a type id in camel case",
      withTypes(assetType("pullRequest")),
      /assetTypes\[1\]\.id: .*pull_request/,
    ],
    [
      "a type id with the prefix",
      withTypes(assetType("specimen_gear")),
      /"specimen_gear": .* Name it "gear"/,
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
      withTypes(assetType("gear", { crud: { delete: { tool: "specimen_rm" } } })),
      /"specimen_rm" does not exist/,
    ],
    [
      "a tool without the prefix",
      withTools(declare("search")),
      /tool "search": .* Name it "specimen_search"/,
    ],
    [
      "a dot in a tool's name",
      withTools(declare("specimen_get.gear")),
      /models refuse this name\. Use at most 64/,
    ],
    [
      "a name of 65 characters",
      withTools(declare("specimen_".padEnd(65, "x"))),
      /models refuse this name/,
    ],
    [
      "OAuth with no endpoints",
      testProvider("specimen", { auth: { type: "oauth" } }),
      /auth: the OAuth endpoints are not declared\. Add oauth/,
    ],
    [
      "a grant shared with nobody",
      testProvider("specimen", { auth: { type: "oauth", oauthProvider: "s3" } }),
      /"s3" has no OAuth to share/,
    ],
    [
      "a token endpoint in plain http",
      testProvider("specimen", { oauth: { tokenUrl: "http://127.0.0.1.example/t" } }),
      /oauth\.tokenUrl: .*Give an https URL/,
    ],
    [
      "OAuth with no way in",
      testProvider("specimen", { oauth: { tokenUrl: "https://a.example/t" } }),
      /no way to sign in/,
    ],
    [
      "a device flow with no endpoint",
      withAccount({ crud: { create: { ...account.crud.create, method: "device_code" } } }),
      /"device_code" has no endpoint/,
    ],
    [
      "a misspelt approval flag",
      withTools(declare("specimen_run", {}, { requireApproval: true })),
      /no member "requireApproval"/,
    ],
    [
      "a misspelt member",
      testProvider("specimen", { requireConnection: false }),
      /"requireConnection"\. Check its spelling/,
    ],
    [
      "a typed tool with no run",
      testProvider("specimen", { tools: (tool) => [tool({ name: "specimen_run" })] }),
      /has no run function/,
    ],
    ["a bare shape as input", typed({ q: z.string() }), /is not a Zod schema\. .*z\.object/],
    [
      "an async getTools",
      testProvider("specimen", { getTools: async () => [] }),
      /getTools returned no array\. .*not in a promise/,
    ],
    [
      "two tools with one name",
      withTools(declare("specimen_run"), declare("specimen_run")),
      /two tools have this name/,
    ],
    [
      "no description",
      withTools({ ...declare("specimen_run"), description: " " }),
      /no description/,
    ],
    [
      "a tool that nothing runs",
      testProvider("specimen", { getTools: () => [declare("specimen_run")] }),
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
      /"gear" does not exist\. .*specimen_account/,
    ],
    [
      "a Zod type with no JSON form",
      typed(z.object({ at: z.date() })),
      /"specimen_run" has no JSON form/,
    ],
    ["a Zod type that holds itself", typed(z.object({ tree: Tree })), /is circular/],
  ])("%s", (_title, provider, message) => {
    const registry = new ProviderRegistry();

    expect(() => registry.registerUnified(provider)).toThrow(
      `Provider "${provider.id}" cannot be registered:`,
    );
    expect(() => registry.registerUnified(provider)).toThrow(message);
    expect(registry.list()).not.toContain(provider);
  });

  test("every error is listed at once", () => {
    const provider = withTools(
      declare("one"),
      declare("specimen_two", { tags: { type: "array" } }),
    );

    expect(() => new ProviderRegistry().registerUnified(provider)).toThrow(
      /\n {2}- tool "one".*\n {2}- tool "specimen_two"/,
    );
  });

  const shared = declare("specimen_run");
  const bare = { id: "specimen", name: "Specimen", icon: "cube", color: "112233", assetTypes: [] };

  test.each([
    [
      "one tool listed on a type and by getTools",
      { ...withTools(shared), assetTypes: [account, assetType("gear", { tools: [shared] })] },
    ],
    [
      "a getTools that reads its client",
      testProvider("specimen", { getTools: (client) => client.tools, executeTool }),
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

    expect(registry.get("specimen")).toBe(provider);
  });
});

test("turning off the owner of a grant turns off those that share it", () => {
  const registry = new ProviderRegistry({ disabled: ["owner"] });

  registry.registerUnified(testProvider("owner"));
  registry.registerUnified(
    testProvider("sharer", { auth: { type: "oauth", oauthProvider: "owner" } }),
  );

  expect(registry.turnedOff).toEqual(["owner", "sharer"]);
});
