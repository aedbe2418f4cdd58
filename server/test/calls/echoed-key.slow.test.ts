import { afterAll, beforeEach, describe, expect, test } from "bun:test";
import { startModel } from "../support/model";
import { dump, newDataDir, spawnPatchbay, startPatchbay } from "../support/patchbay";
import { scratchFolder } from "../support/scratch";
import { startService } from "../support/service";

const service = startService();
afterAll(service.stop);

beforeEach(() => {
  service.requests.length = 0;
  service.handle = () => ({});
});

describe("secrets", () => {
  test("a key that a failing service echoes is in no result, record, log or model request", async () => {
    const key = "Zq81/mark+er=Key&77";
    service.handle = ({ url }) =>
      new Response(`Cannot serve ${url} (${btoa(url)})`, { status: 500 });
    using model = startModel(({ results }) =>
      results.length > 0
        ? "Failed."
        : {
            calls: [
              ["leaky_read", {}],
              ["leaky_throw", {}],
            ],
          },
    );

    const source = `
      import { apiKeyProvider } from "patchbay";

      export default apiKeyProvider({
        id: "leaky", name: "Leaky", baseUrl: "${service.url}", sendKeyAs: { query: "key" },
        createJobClient: async ({ credential, fields }) => {
          if (fields.name === "Broken") throw new Error("Bad key " + credential);
          return credential;
        },
        browse: (_, { http }) => http.get("/"),
        assetTypes: [{ id: "thing", name: "Thing", namePlural: "Things", icon: "cube" }],
        tools: (tool) => [
          tool({ name: "leaky_read", description: "Reads.", readOnly: true, run: (_, { http }) => http.get("/") }),
          tool({ name: "leaky_throw", description: "Throws.", run(_, { client }) {
            setTimeout(() => { throw new Error("Later " + client); });
            throw new Error("Now " + client);
          } }),
        ],
      });`;

    const dataDir = await newDataDir();
    await using server = await spawnPatchbay({
      PATCHBAY_DATA_DIR: dataDir,
      PATCHBAY_PROVIDERS: scratchFolder({ "leaky.ts": source }),
      PATCHBAY_LOG_LEVEL: "debug",
    });

    const scene = await server.newScene();
    const broken = await server.newScene();
    const seen = [
      await scene.connect("leaky", { api_key: key }),
      await scene.call("leaky_read"),
      await scene.call("leaky_read", { [key]: key }),
      await scene.browse("leaky", { type: "thing" }),
      await server.say(await scene.chat(model), `Is ${key} my key?`),
      await broken.connect("leaky", { api_key: key, name: "Broken" }),
      await broken.tools(),
      await scene.calls(),
      model.requests,
    ];

    const { stdout, stderr } = await server.stop();
    const reopened = await startPatchbay({ env: { PATCHBAY_DATA_DIR: dataDir } });
    const everything = JSON.stringify(seen) + stdout + stderr + (await dump(reopened.query));
    await reopened.stop();

    expect(service.requests[0].query.key).toBe(key);
    expect(seen[1].error.message).toContain(
      `Leaky answered 500: Cannot serve ${service.url}/?key=[redacted]`,
    );
    expect(stderr).toContain("Bad key [redacted]");
    expect(stderr).toContain("thrown outside any call");
    expect(everything).not.toMatch(/Zq81|mark.{1,3}er/);
    expect(everything).not.toContain(btoa(service.requests[0].url).slice(-24, -4));
  });
});
