import { describe, expect, test } from "bun:test";
import { createSetupLink } from "../../src/access/sign-up";
import { ProviderRegistry } from "../../src/providers/registry";
import { FORMATS } from "../support/models/formats";
import { startVendor, VENDOR_KEY } from "../support/models/vendor";
import { newDataDir, startPatchbay } from "../support/patchbay";
import { describeWithPostgres, usePostgres } from "../support/servers/postgres";

const NAME = "Anthropic (ANTHROPIC_API_KEY)";

const namesIn = async (scene) => (await scene.assets()).map(({ name }) => name);

const signUp = (server, name, code) =>
  server.as().post("/api/auth/sign-up", {
    name,
    email: `${name}@example.test`,
    password: "a fine password",
    code,
  });

async function answerIn(server, scene) {
  const { id } = await server.post(`${scene.path}/chats`, { model: "anthropic/claude-sonnet-4-5" });
  const [part] = (await server.say(id, "Hi")).messages.at(-1).parts;

  return part.text ?? part.error.code;
}

test("an account from the environment appears once, follows its key, and stays away once removed", async () => {
  using vendor = startVendor(FORMATS.anthropic);
  const base = { PATCHBAY_DATA_DIR: await newDataDir(), PATCHBAY_ANTHROPIC_BASE_URL: vendor.url };
  let sceneId = "";

  async function startWith(key, check) {
    await using server = await startPatchbay({ env: { ...base, ANTHROPIC_API_KEY: key } });
    sceneId ||= (await server.newScene()).id;

    await check(server, server.scene(sceneId));
  }

  await startWith(undefined, async (_server, scene) => expect(await namesIn(scene)).toEqual([]));

  await startWith("an-old-key-0123", async (server, scene) => {
    expect(await server.query("select id from assets where next_check_at <= now()")).toEqual([]);
    expect(vendor.requests).toEqual([]);
    expect(await namesIn(scene)).toEqual([NAME]);
    expect(await answerIn(server, scene)).toBe("credential_rejected");
  });

  await startWith(` ${VENDOR_KEY}\n`, async (server, scene) => {
    expect(await namesIn(scene)).toEqual([NAME]);
    expect(await answerIn(server, scene)).toBe("Fine.");
    expect(await server.dump()).not.toContain(VENDOR_KEY);

    await scene.crud("anthropic", { action: "delete", assetId: (await scene.assets())[0].id });
  });

  await startWith("a-third-key-0123", async (server, scene) => {
    expect(await namesIn(scene)).toEqual([]);

    await server.ok("DELETE", scene.path);
    expect(await namesIn(await server.newScene())).toEqual([]);
  });
});

test("the first owner's organisation gets it when it is made, and no other does", async () => {
  using vendor = startVendor(FORMATS.anthropic);
  await using server = await startPatchbay({
    env: {
      PATCHBAY_ANTHROPIC_BASE_URL: vendor.url,
      PATCHBAY_GEMINI_BASE_URL: vendor.url,
      ANTHROPIC_API_KEY: VENDOR_KEY,
      GEMINI_API_KEY: "broken\nin two",
      PATCHBAY_OPEN_SIGN_UP: "true",
    },
  });

  async function firstSceneOf({ token }) {
    const client = server.as(token);

    return client.scene((await client.get("/api/scenes")).items[0].id);
  }

  const stranger = await signUp(server, "stranger");
  const owner = await signUp(
    server,
    "owner",
    new URL(await createSetupLink(server.app)).hash.slice(1),
  );

  expect(await namesIn(await firstSceneOf(stranger))).toEqual([]);
  expect(await namesIn(await firstSceneOf(owner))).toEqual([NAME]);
  expect(await namesIn(await server.newScene())).toEqual([]);
});

describeWithPostgres("several servers", () => {
  const postgres = usePostgres();

  test("that start together make one account", async () => {
    using vendor = startVendor(FORMATS.anthropic);
    const env = { ...(await postgres.newDatabase()), PATCHBAY_ANTHROPIC_BASE_URL: vendor.url };
    await using plain = await startPatchbay({ env });
    const scene = await plain.newScene();

    const starts = [1, 2, 3].map(() =>
      startPatchbay({ env: { ...env, ANTHROPIC_API_KEY: VENDOR_KEY } }),
    );
    for (const server of await Promise.all(starts)) await server.stop();

    expect(await namesIn(scene)).toEqual([NAME]);
  });
});

describe("each key goes to the host that it is meant for", () => {
  const gateway = "https://gateway.example/v1";
  const server = (base_url, api_key) => ["openaicompatible", { base_url, api_key }];

  test.each([
    [{ OPENAI_API_KEY: "k" }, [["openai", { api_key: "k" }]]],
    [
      { OPENAI_API_KEY: "k", OPENAI_BASE_URL: "https://api.openai.com/v1/" },
      [["openai", { api_key: "k" }]],
    ],
    [{ OPENAI_API_KEY: "k", OPENAI_BASE_URL: gateway }, [server(gateway, "k")]],
    [{ ANTHROPIC_API_KEY: "k", ANTHROPIC_BASE_URL: gateway }, []],
    [{ GOOGLE_GENERATIVE_AI_API_KEY: "k" }, [["gemini", { api_key: "k" }]]],
    [
      { OPENROUTER_API_KEY: "k", OPENAI_BASE_URL: gateway },
      [server(gateway), server("https://openrouter.ai/api/v1", "k")],
    ],
    [
      { OPENAI_API_KEY: "k", OLLAMA_HOST: "0.0.0.0" },
      [["openai", { api_key: "k" }], server("http://127.0.0.1:11434/v1")],
    ],
    [{ OLLAMA_HOST: ":8080" }, [server("http://127.0.0.1:8080/v1")]],
    [{ OLLAMA_HOST: "https://ollama.example/" }, [server("https://ollama.example/v1")]],
  ])("%j", (env, expected) => {
    const found = new ProviderRegistry()
      .list()
      .flatMap(({ id, api, environment }) =>
        (environment?.({ read: (name) => env[name], baseUrl: api?.baseUrl }) ?? []).map(
          ({ fields }) => [id, fields],
        ),
      );

    expect(found).toEqual(expected);
  });
});
