/** `PATCHBAY_TEST_RUNS` is the number of changes drawn for each field. `PATCHBAY_TEST_SEED` draws others. */
import { afterAll, beforeAll, expect, spyOn, test } from "bun:test";
import { defineOAuthAccount } from "patchbay";
import { parseJson } from "../../src/lib/json";
import { shorten } from "../../src/lib/text/text";
import { ProviderRegistry } from "../../src/providers/registry";
import { startModel } from "../support/model";
import { usePatchbay } from "../support/patchbay";
import { testProvider } from "../support/providers";
import { startGarden } from "../support/sample-providers/garden";
import { startService } from "../support/service";
import { mutate, mutationsOf } from "./fuzz/mutations";
import { send } from "./fuzz/send";
import { TARGETS } from "./fuzz/targets";

const RUNS = Number(process.env.PATCHBAY_TEST_RUNS ?? 2);
const SEED = process.env.PATCHBAY_TEST_SEED ?? "1";

if (!Number.isInteger(RUNS) || RUNS < 1)
  throw new Error("PATCHBAY_TEST_RUNS must be a whole number from 1.");

const garden = startGarden();
const plants = structuredClone(garden.plants);
const model = startModel(() => "Hello.");
const issuer = startService(() => ({ access_token: "gate-access-token", token_type: "bearer" }));

const gate = {
  ...testProvider("gate", {
    auth: { type: "oauth" },
    oauth: { authorizeUrl: `${issuer.url}/authorize`, tokenUrl: `${issuer.url}/token` },
  }),
  assetTypes: [defineOAuthAccount({ provider: "Gate" })],
};

// No vendor's provider is on, no name resolves, and the model's is the one private address allowed.
const patchbay = usePatchbay({
  providers: [garden.provider, gate],
  resolve: async () => [],
  env: {
    PATCHBAY_DISABLE: new ProviderRegistry()
      .list()
      .map(({ id }) => id)
      .filter((id) => !["device", "openaicompatible"].includes(id))
      .join(),
    PATCHBAY_ALLOW_HOSTS: new URL(model.url).host,
    PATCHBAY_GATE_CLIENT_ID: "gate-app",
    PATCHBAY_RETURN_URLS: "myapp://connected",
    PATCHBAY_RATE_LIMIT: "1000000",
    PATCHBAY_SIGN_IN_LIMIT: "1000000",
    PATCHBAY_MCP_WAIT_MS: "10",
    PATCHBAY_MODEL_ATTEMPTS: "1",
  },
});

const cleanup = new DisposableStack();
const logged = [];
let shared = {};
let ids = [];

beforeAll(async () => {
  const log = spyOn(process.stderr, "write").mockImplementation((line) => logged.push(line) > 0);
  cleanup.defer(() => log.mockRestore());
  for (const service of [garden, model, issuer]) cleanup.use(service);

  // Hashing passwords is slow on purpose, and would take a third of the time.
  const { password } = await (await patchbay.app.sessions.auth()).$context;
  password.hash = async (text) => Bun.SHA256.hash(text, "hex");
  password.verify = async (given) => given.hash === (await password.hash(given.password));

  shared = await newWorld(true);
  await patchbay.say(shared.chatId, "Hello");

  const { scene, plant, callId, chatId } = shared;
  const [token] = (await patchbay.get(`${scene.path}/tokens`)).items;
  ids = [scene.id, plant.id, plant.accountId, callId, chatId, token.id];
});

afterAll(() => cleanup.dispose());

/** An organisation with an account, a pin, an agent and a call of its. */
async function newWorld(hasChat) {
  const scene = await patchbay.newScene();
  await scene.connect("garden", { api_key: "garden-key-0001" });

  const plant = await scene.pin("garden", "plant", { id: "p1", name: "Basil" });
  const agent = await scene.agent();
  const callId = (await agent.call("garden_list_plants")).id;
  const chatId = hasChat ? await scene.chat(model) : undefined;

  return { patchbay, model, cleanup, scene, plant, agent, callId, chatId };
}

/** A service that refuses odd input gives a 502, which is no fault of the server's. */
function faultIn({ status, text }, { failure }) {
  if (status >= 500 && status !== 502) return "a fault of the server";

  // A call's failure and an MCP error come inside a 200. The providers here throw nothing themselves.
  if (/"code":("internal"|"provider_error"|-32603)|Error \((internal|provider_error)\)/.test(text))
    return "an unexpected exception";

  if (status >= 400 && !failure.safeParse(parseJson(text)).success) return "another shape of error";
}

test("what the server logs as an error is seen here", () => {
  patchbay.app.log.error("A probe");

  expect(logged.splice(0)).toEqual([expect.stringContaining("A probe")]);
});

test.each(TARGETS.map((target) => [target.title, target]))(
  "%s takes bad input without a fault",
  async (title, target) => {
    // Whatever may change things has a world of its own to do it in.
    const world = target.method === "get" ? shared : await newWorld(target.path.includes("/chats"));
    const faults = [];
    let valid = await target.start(world);

    async function attempt(request) {
      garden.plants.splice(0, Infinity, ...structuredClone(plants));

      const reply = await send(patchbay.url, target, request.encode?.(request) ?? request);
      if (reply.status < 400) valid = await target.start(world);

      return reply;
    }

    // Unless this one succeeds, the others try nothing but the first check.
    const first = await attempt(valid);
    if (!target.succeeded(first))
      throw new Error(`It needs a valid request in STARTS: ${first.status} ${first.text}`);

    const options = { seed: `${SEED} ${title}`, runs: RUNS, ids };

    for (const mutation of await mutationsOf(target.schema, valid, options)) {
      if (target.skips?.(mutation.path)) continue;

      const request = mutate(valid, mutation);
      const reply = await attempt(request);
      const fault = faultIn(reply, target);
      const value = JSON.stringify(mutation.path.reduce((part, step) => part?.[step], request));

      if (fault || logged.length > 0)
        faults.push(
          `${mutation.path.join(".")} = ${shorten(String(value), 100)} gave ${fault ?? "a line in the log"}: ${reply.status} ${shorten(reply.text, 250)} ${shorten(logged.splice(0).join(), 500)}`,
        );
    }

    expect([...faults, ...logged.splice(0)]).toEqual([]);
  },
  90_000 * RUNS,
);

test("the runs that bad input began end, and leave no error in the log", async () => {
  for (const { id } of await patchbay.query("select id from chats where status <> 'idle'"))
    await patchbay.chatWhen(id, "idle");

  expect(logged).toEqual([]);
});
