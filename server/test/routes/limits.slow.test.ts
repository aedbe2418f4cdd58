/** Each limit just below and far above, against a server in a process of its own. */
import { afterAll, beforeEach, describe, expect, test } from "bun:test";
import { existsSync } from "node:fs";
import { describeApi, upload } from "../support/descriptions";
import { DOT } from "../support/images";
import { startModel } from "../support/model";
import { describeWith } from "../support/needs";
import { newDataDir, spawnPatchbay } from "../support/patchbay";
import { scratchFolder } from "../support/scratch";
import { startService } from "../support/service";
import { until } from "../support/wait";
import { bombs, MB, postWithoutEnd, startEndlessService } from "./floods";
import { underMemoryCap } from "./memory-cap";

/** What a case may add to the server's memory. Each flood is 2 GB, or has no end. */
const ROOM_MB = 300;

/** What is taken at 25 or 50 MB is also decoded, redacted and stored, each time as a copy. */
const ROOM_TO_KEEP_MB = 600;

const DEADLINE_MS = 60_000;
const SHORT_MS = 1_000;

const PROVIDERS = {
  "probe.ts": `
    import { apiKeyProvider, z } from "patchbay";

    export default apiKeyProvider({
      id: "probe", name: "Probe", icon: "cube", color: "112233", baseUrl: "http://127.0.0.1:1",
      tools: (tool) => {
        const reader = (name, input, run, rest) =>
          tool({ name, description: name, readOnly: true, input: z.object(input), run, ...rest });
        const wait = ({ ms }) => Bun.sleep(ms).then(() => "Done");

        return [
          reader("probe_fetch", { url: z.string() }, async ({ url }) => (await fetch(url)).text()),
          reader("probe_take", { value: z.unknown() }, () => "Taken"),
          reader("probe_say", { length: z.int() }, ({ length }) => "x".repeat(length)),
          reader("probe_wait", { ms: z.int() }, wait),
          reader("probe_wait_long", { ms: z.int() }, wait, { timeoutMs: 86_400_000 }),
        ];
      },
    });`,

  // The account's key says how long the start takes, and how many tools there then are.
  "many.ts": `
    import { defineApiKeyAccount, defineUnifiedProvider } from "patchbay";

    export default defineUnifiedProvider({
      id: "many", name: "Many", icon: "cube", color: "112233", auth: { type: "api_key" },
      assetTypes: [defineApiKeyAccount({ provider: "Many", keyDescription: "Any key" })],
      async createJobClient({ credential }) {
        const { startMs, count } = JSON.parse(credential);
        await Bun.sleep(startMs);

        return { count };
      },
      getTools: ({ count }) =>
        Array.from({ length: count }, (_, n) => ({
          name: "many_job_" + n, description: "A job.", inputSchema: { type: "object" },
        })),
      executeTool: async () => ({ content: [{ type: "text", text: "Done" }] }),
    });`,
};

/** Gives a kind of test that runs under the caps, with a new scene, and ends by seeing that the server still works. */
function testsAgainst(env) {
  let server = null;

  // One that went past a cap was killed, and that should fail one case alone.
  beforeEach(async () => {
    if (server && !server.run.child.killed) return;

    server = await spawnPatchbay({
      // Its memory is measured, so it runs with every compiler, as a user's server does.
      BUN_JSC_useFTLJIT: "1",
      BUN_JSC_useOMGJIT: "1",
      PATCHBAY_DATA_DIR: await newDataDir(),
      PATCHBAY_PROVIDERS: scratchFolder(PROVIDERS),
      ...env,
    });
  });

  afterAll(() => server?.stop("SIGKILL"));

  return (title, body, roomMb = ROOM_MB) =>
    test(
      title,
      async () => {
        const scene = await server.newScene();
        await scene.connect("probe", { api_key: "probe-key" });

        await underMemoryCap(server.run.child, roomMb, () => body(scene, server));

        expect((await server.send("GET", "/health")).status).toBe(200);
        expect((await server.get(`${scene.path}/assets`)).items).not.toBeEmpty();
        expect(server.run.stderr).not.toContain('"level":"error"');
      },
      DEADLINE_MS,
    );
}

const FRAMINGS = [
  ["a stated length", true],
  ["no stated length", false],
];

const BOMBS = await bombs();
const BOMB = BOMBS.gzip;
const GZIPPED = { "content-encoding": "gzip" };

const padded = (start, length) => Buffer.alloc(length, " ").fill(start, 0, start.length);
const textOf = ({ result }) => result.content[0].text;
const refusal = (status, words) => ({ status, text: expect.stringContaining(words) });
const connectMany = (scene, key) => scene.connect("many", { api_key: JSON.stringify(key) });

function sizesAndCounts() {
  // A busy machine must not turn a refusal of size into one of time.
  const capped = testsAgainst({ PATCHBAY_START_TIMEOUT_MS: String(DEADLINE_MS) });

  describe("a request's body", () => {
    const TOO_LARGE = refusal(413, "1,048,576 bytes (PATCHBAY_MAX_BODY_BYTES)");

    capped("is read at 1 MB, and not at a byte more", async (_scene, server) => {
      const post = (length) => server.send("POST", "/api/scenes", padded('{"name":"A"}', length));

      expect((await post(MB)).body.name).toBe("A");
      expect(await post(MB + 1)).toMatchObject(TOO_LARGE);
    });

    for (const [framing, statesLength] of FRAMINGS) {
      capped(`without end is refused, with ${framing}`, async (scene) => {
        const { client } = await scene.agent();

        for (const path of ["/api/scenes", "/mcp", "/oauth/token"])
          expect(await postWithoutEnd(client, path, statesLength)).toMatchObject(TOO_LARGE);
      });
    }

    capped("is never unzipped", async (_scene, server) => {
      expect(await server.send("POST", "/api/scenes", BOMB.subarray(0, MB), GZIPPED)).toMatchObject(
        refusal(400, "not valid UTF-8"),
      );
    });
  });

  describe("JSON", () => {
    // The body and its input are the first two levels.
    const post = (scene, depth) =>
      scene.client.send(
        "POST",
        `${scene.path}/tools/probe_take`,
        `{"input":{"value":${"[".repeat(depth - 2)}${"]".repeat(depth - 2)}}}`,
      );

    capped("is read at 64 levels, and not at 65 or 500,000", async (scene) => {
      expect(textOf((await post(scene, 64)).body)).toBe("Taken");

      for (const depth of [65, 500_000])
        expect(await post(scene, depth)).toMatchObject(
          refusal(400, "more than 64 levels (PATCHBAY_MAX_JSON_DEPTH)"),
        );
    });
  });

  describe("an upload", () => {
    async function imagesPath(scene) {
      using model = startModel(() => "Hello");

      return `/api/chats/${await scene.chat(model)}/images`;
    }

    capped("is taken at 25 MB", async (scene, server) => {
      const image = padded(Buffer.from(DOT, "base64"), 25 * MB);

      expect((await server.post(await imagesPath(scene), image)).mimeType).toBe("image/png");
    });

    for (const [framing, statesLength] of FRAMINGS) {
      capped(`without end is refused, with ${framing}`, async (scene, server) => {
        expect(await postWithoutEnd(server, await imagesPath(scene), statesLength)).toMatchObject(
          refusal(413, "26,214,400 bytes (PATCHBAY_MAX_UPLOAD_BYTES)"),
        );
      });
    }

    capped("is never unzipped", async (scene, server) => {
      expect(await server.send("POST", await imagesPath(scene), BOMB, GZIPPED)).toMatchObject(
        refusal(400, "not a complete PNG"),
      );
    });
  });

  describe("a service's reply", () => {
    const TOO_LARGE = {
      code: "reply_too_large",
      message: expect.stringContaining("26,214,400 bytes (PATCHBAY_MAX_REPLY_BYTES)"),
    };

    for (const [framing, statesLength] of FRAMINGS) {
      capped(`without end is broken off, with ${framing}`, async (scene) => {
        using service = await startEndlessService(statesLength);

        expect((await scene.call("probe_fetch", { url: service.url })).error).toMatchObject(
          TOO_LARGE,
        );
        await until(() => service.open() === 0, "the server to hang up");
      });
    }

    for (const [encoding, bomb] of Object.entries(BOMBS)) {
      capped(`in ${encoding} that expands to 2 GB is broken off`, async (scene) => {
        const headers = { "content-encoding": encoding };
        using service = startService(() => new Response(bomb, { headers }));

        expect((await scene.call("probe_fetch", { url: service.url })).error).toMatchObject(
          TOO_LARGE,
        );
      });
    }

    capped("without end is broken off when it is a model's, too", async (scene, server) => {
      using model = await startEndlessService(false);
      const { messages } = await server.say(await scene.chat(model), "Go");

      expect(messages.at(-1).parts).toMatchObject([{ error: TOO_LARGE }]);
    });

    capped("without end is broken off when it is an MCP server's, too", async (scene) => {
      using service = await startEndlessService(false, "application/json");
      await scene.connect("mcp", { name: "Wiki", url: service.url });

      expect((await scene.tools()).failures).toMatchObject([{ error: TOO_LARGE }]);
    });

    capped(
      "is read whole at 25 MB",
      async (scene) => {
        using service = startService(() => new Response(padded("Start", 25 * MB)));

        expect(textOf(await scene.call("probe_fetch", { url: service.url }))).toMatch(
          /^Start.* of 26,214,400 characters/s,
        );
      },
      ROOM_TO_KEEP_MB,
    );
  });

  describe("an API description", () => {
    const LIMIT = "52,428,800 bytes (PATCHBAY_MAX_FILE_BYTES)";

    async function importFrom(scene, source) {
      await scene.connect("openapi", { name: "Tides", base_url: "http://127.0.0.1:1", ...source });
      const { items, failures } = await scene.tools();

      return { names: items.map(({ name }) => name), failure: failures[0]?.error.message };
    }

    for (const [framing, statesLength] of FRAMINGS) {
      capped(`without end is refused as an upload, with ${framing}`, async (scene, server) => {
        expect(await postWithoutEnd(server, `${scene.path}/files`, statesLength)).toMatchObject(
          refusal(413, LIMIT),
        );
      });

      capped(`without end is broken off at its address, with ${framing}`, async (scene) => {
        using host = await startEndlessService(statesLength);

        expect((await importFrom(scene, { spec_url: host.url })).failure).toContain(LIMIT);
        await until(() => host.open() === 0, "the server to hang up");
      });
    }

    capped("that unzips to 2 GB on the way is broken off", async (scene) => {
      using host = startService(() => new Response(BOMB, { headers: GZIPPED }));

      expect((await importFrom(scene, { spec_url: host.url })).failure).toContain(LIMIT);
    });

    capped("that unzips to 2 GB from a file is refused", async (scene) => {
      const spec_file = await upload(scene, BOMB);

      expect((await importFrom(scene, { spec_file })).failure).toContain(LIMIT);
    });

    capped(
      "is imported at 50 MB",
      async (scene) => {
        const text = JSON.stringify(describeApi({ "/gauges": { get: { operationId: "gauges" } } }));
        const spec_file = await upload(scene, padded(text, 50 * MB));

        expect((await importFrom(scene, { spec_file })).names).toContain("openapi_tides_gauges");
      },
      ROOM_TO_KEEP_MB,
    );
  });

  describe("a model", () => {
    const runWith = async (scene, model) => scene.client.say(await scene.chat(model), "Go");

    async function resultShown(scene, length) {
      using model = startModel(({ results }) =>
        results.length > 0 ? "Seen" : { calls: [["probe_say", { length }]] },
      );
      await runWith(scene, model);

      return model.requests[1].results[0].content;
    }

    capped("is shown a result of 30,000 characters whole", async (scene) => {
      expect(await resultShown(scene, 30_000)).toBe("x".repeat(30_000));
    });

    capped(
      "is shown a marked cut of 3,000,000, and the rest can be read",
      async (scene, server) => {
        const shown = await resultShown(scene, 3_000_000);
        const [, path] = /\(PATCHBAY_MAX_RESULT_CHARS\).* GET (\S+)\?/.exec(shown);

        expect(shown.length).toBeLessThanOrEqual(30_000);
        expect((await server.get(`${path}?offset=2999995`)).text).toBe("xxxxx");
      },
    );

    async function requestWith(scene, count) {
      using model = startModel(() => "Hello");
      await connectMany(scene, { startMs: 0, count });
      await runWith(scene, model);

      return model.requests[0];
    }

    // The probe has five tools, and one more reads on in a result.
    capped("is sent 128 tools", async (scene) => {
      expect((await requestWith(scene, 122)).tools).toHaveLength(128);
    });

    capped("is sent a search in place of 5,000 tools, and told why", async (scene) => {
      const { tools, messages } = await requestWith(scene, 5_000);

      expect(tools.map((tool) => tool.function.name).sort()).toEqual([
        "patchbay_read_result",
        "patchbay_search_tools",
      ]);
      expect(messages[0].content).toContain("PATCHBAY_MAX_MODEL_TOOLS");
    });

    const STEP = { calls: [["probe_say", { length: 1 }]] };

    capped("may take 50 steps", async (scene) => {
      using model = startModel(() => (model.requests.length < 50 ? STEP : "Done"));

      expect((await runWith(scene, model)).messages.at(-1).text).toBe("Done");
      expect(model.requests).toHaveLength(50);
    });

    capped("that would go on for ever is stopped there", async (scene) => {
      using model = startModel(() => STEP);
      const [{ error }] = (await runWith(scene, model)).messages.at(-1).parts;

      expect(error.message).toContain("50 steps (PATCHBAY_MAX_RUN_STEPS)");
      expect(model.requests).toHaveLength(50);
    });
  });
}

/** The wait and the limit are timers of one process, so they end in order however busy the machine is. */
function times() {
  const capped = testsAgainst({
    PATCHBAY_TOOL_TIMEOUT_MS: String(SHORT_MS),
    PATCHBAY_MAX_TOOL_TIMEOUT_MS: String(2 * SHORT_MS),
    PATCHBAY_START_TIMEOUT_MS: String(SHORT_MS),
  });

  const HOUR_MS = 3_600_000;
  const timeout = (words) => ({ code: "timeout", message: expect.stringContaining(words) });

  capped(
    "a tool may take most of its time, or of what it asked for, and not an hour",
    async (scene) => {
      const [below, above, longBelow, longAbove] = await Promise.all([
        scene.call("probe_wait", { ms: 0.75 * SHORT_MS }),
        scene.call("probe_wait", { ms: HOUR_MS }),
        scene.call("probe_wait_long", { ms: 1.75 * SHORT_MS }),
        scene.call("probe_wait_long", { ms: HOUR_MS }),
      ]);

      expect([below, longBelow].map(textOf)).toEqual(["Done", "Done"]);
      expect(above.error).toMatchObject(timeout("1 s (PATCHBAY_TOOL_TIMEOUT_MS)"));
      expect(longAbove.error).toMatchObject(timeout("2 s (PATCHBAY_MAX_TOOL_TIMEOUT_MS)"));
    },
  );

  capped("a provider may take most of its time to start, and not an hour", async (scene) => {
    await connectMany(scene, { startMs: 0.75 * SHORT_MS, count: 1 });
    const { accountId } = await connectMany(scene, { startMs: HOUR_MS, count: 1 });

    const { items, failures } = await scene.tools();

    expect(items.map(({ name }) => name)).toContain("many_job_0");
    expect(failures).toMatchObject([
      { accountId, error: timeout("1 s (PATCHBAY_START_TIMEOUT_MS)") },
    ]);
  });
}

describeWith("Linux's /proc", existsSync("/proc/self/clear_refs"), "under caps", () => {
  describe("at the defaults,", sizesAndCounts);
  describe("with short times,", times);
});
