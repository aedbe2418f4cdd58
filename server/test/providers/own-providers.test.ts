import { describe, expect, test } from "bun:test";
import { defineOAuthAccount } from "patchbay";
import { useProvider } from "patchbay/test";
import { openRegistry } from "../../src/providers/open-registry";
import { OPTIONAL_PROVIDERS } from "../../src/providers/optional";
import { ProviderRegistry } from "../../src/providers/registry";
import { assetType, testProvider } from "../support/providers";
import { scratchFolder } from "../support/scratch";

const source = (id, more = "") => `import { apiKeyProvider } from "patchbay";
  export default apiKeyProvider({ id: "${id}", name: "Mine", baseUrl: "https://mine.example", ${more} });`;

const replaced = (id) => `Your provider "${id}" replaces the built-in one with that id.`;

describe("an operator's provider with the id of a built-in one", () => {
  test("keeps the setting for an address that the built-in one lacks", async () => {
    const mine = testProvider("brave", { addresses: { files: "https://files.example" } });
    const addresses = new Map([["brave", { files: "https://moved.example" }]]);

    const registry = await openRegistry({ addresses }, [mine]);

    expect(registry.get("brave").addresses).toEqual({ files: "https://moved.example" });
  });

  test("wins over an optional one, which is then not set up", async () => {
    const mine = testProvider("jobs");
    const readVariable = (name) => (name === "PATCHBAY_JOBS_DIR" ? "no such folder" : undefined);

    const on = await openRegistry({ enabled: ["jobs"], readVariable }, [mine]);
    const off = await openRegistry({ readVariable }, [mine]);

    expect([on.get("jobs"), on.notes]).toEqual([mine, [replaced("jobs")]]);
    expect([off.get("jobs"), off.notes]).toEqual([mine, []]);
  });

  test("provides its OAuth to the built-in ones that shared the other's", async () => {
    const oauth = { authorizeUrl: "https://a.example/in", tokenUrl: "https://a.example/token" };
    const mine = {
      ...testProvider("google", { auth: { type: "oauth" }, oauth }),
      assetTypes: [defineOAuthAccount({ provider: "Mine" })],
    };

    const registry = await openRegistry({}, [mine]);

    expect(registry.get("google").oauth).toBe(oauth);
    expect(registry.get("gmail").auth.oauthProvider).toBe("google");
    expect(registry.notes).toEqual([replaced("google")]);
  });

  test("turns those off when it has no OAuth, and says so", async () => {
    const registry = await openRegistry({ disabled: ["sheets"] }, [testProvider("google")]);

    expect([registry.find("gmail"), registry.find("sheets")]).toEqual([undefined, undefined]);
    expect(registry.notes).toEqual([
      replaced("google"),
      expect.stringContaining('"gmail" is turned off: it signs in through "google"'),
    ]);
  });

  test("still clashes with another of the operator's", async () => {
    const providersDir = scratchFolder({ "a.ts": source("brave"), "b.ts": source("brave") });

    await expect(openRegistry({ providersDir })).rejects.toThrow(
      /b\.ts: .*another provider has it/s,
    );
  });
});

describe("a slip that does not stop a provider from loading", () => {
  const baseUrl = "https://api.tides.example";
  const addresses = { files: "https://files.tides.example" };
  const withType = (members) => ({ assetTypes: [assetType("gauge", members)] });
  const withField = (members) => {
    const fields = [{ id: "pin", label: "PIN", type: { kind: "text" }, ...members }];

    return withType({ crud: { edit: { fields } } });
  };

  const SLIPS = [
    [{ api: { baseUrl, addresses } }, "api.addresses: it is in the wrong place. Move it up"],
    [{ api: { baseUrl, addresses: { base: 1 } } }, "api.addresses: it is in the wrong place"],
    [{ api: { baseUrl, header: {} } }, /api: it has no key "header"\. .*headers/],
    [{ api: { baseUrl, sendKeyAs: "x-key" } }, "api.sendKeyAs: "],
    [{ auth: { type: "api_key", scope: [] } }, /auth: it has no key "scope"\. .*scopes/],
    [{ website: { useCases: "Tides" } }, "website.useCases: "],
    [withType({ display: { cards: {} } }), 'display: it has no key "cards"'],
    [
      withType({ display: { card: { subtitle: { text: "a" } } } }),
      "subtitle: it is not a template",
    ],
    [withType({ display: { list: { title: "{{name" } } }), "title: it is not a template"],
    [withType({ crud: { remove: {} } }), 'crud: it has no key "remove"'],
    [withType({ fields: [{ key: "a", label: "A", type: "text" }] }), "fields[0].type: "],
    [withType({ enrich: { fetch() {}, interval: 5000 } }), /"interval"\. .*intervalMs/],
    [
      withType({ health: { rules: [], default: { status: "ok", reason: "Up" } } }),
      "default.status: ",
    ],
    [withField({ requierd: true }), 'crud.edit.fields[0]: it has no key "requierd"'],
  ];

  test("is reported with its place and its fix, and the provider is registered", () => {
    const registry = new ProviderRegistry();

    for (const [index, [members, warning]] of SLIPS.entries()) {
      registry.registerUnified(testProvider(`tides${index}`, members));

      expect(registry.get(`tides${index}`).name).toBe(`Tides${index}`);
      expect(registry.notes.splice(0)).toEqual([
        typeof warning === "string"
          ? expect.stringContaining(warning)
          : expect.stringMatching(warning),
      ]);
    }
  });

  test("is in none of the providers that come with Patchbay", async () => {
    const { notes } = await openRegistry({ enabled: Object.keys(OPTIONAL_PROVIDERS) });

    expect(notes.filter((note) => note.startsWith("Provider "))).toEqual([]);
  });

  describe("and has only one meaning", () => {
    const tides = testProvider("tides", {
      api: { baseUrl, addresses },
      ...withType({ display: { card: { subtitle: ["{{coast}}", "{{gone}}", "{{depth}} m"] } } }),
      tools: (tool) => [
        tool({
          name: "tides_get_table",
          description: "The tide table.",
          readOnly: true,
          run: (_input, { http }) => http.at("files").get("/table"),
        }),
      ],
    });
    const tested = useProvider({ providerId: "tides", providers: [tides] });

    test("works: addresses inside api", async () => {
      await (await tested.scene()).result("tides_get_table");

      expect(tested.requests.map(({ url }) => url)).toEqual([`${addresses.files}/table`]);
    });

    test("works: a subtitle that is a list", async () => {
      const metadata = { coast: "North", depth: 4 };

      const pinned = await (await tested.scene()).pin({
        type: "gauge",
        id: "g",
        name: "G",
        metadata,
      });

      expect(pinned.display.card.subtitle).toBe("North · 4 m");
    });
  });
});
