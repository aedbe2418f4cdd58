import { expect, test } from "bun:test";
import { until } from "../../../test/support/wait";
import { apiKeyProvider, poll, pollStarted, z } from "../../public";
import { useProvider } from "../../test-utils";

let answer = () => ({});
let waiting = Promise.withResolvers();

const isDone = ({ step }) => step === "done";

async function bake(_input, { http }) {
  const first = await http.post("/loaf");

  return pollStarted(() => http.get("/loaf"), { first, isDone });
}

const provider = apiKeyProvider({
  id: "oven",
  name: "Oven",
  baseUrl: "https://oven.example",
  tools: (tool) => [
    tool({
      name: "oven_wait",
      description: "Wait for the loaf.",
      readOnly: true,
      input: z.object({ timeoutMs: z.int().optional() }),
      run({ timeoutMs }, { http }) {
        const loaf = poll(() => http.get("/loaf"), { first: { step: 0 }, isDone, timeoutMs });
        waiting.resolve({ loaf });

        return loaf;
      },
    }),
    tool({ name: "oven_bake", description: "Bake a loaf.", run: bake }),
    tool({ name: "oven_bake_fast", description: "Bake a roll.", timeoutMs: 4000, run: bake }),
  ],
});

const oven = useProvider({
  providerId: "oven",
  providers: [provider],
  service: (request) => (request.method === "POST" ? { step: "started" } : answer(request)),
});

function sceneWhere(service) {
  [answer, waiting] = [service, Promise.withResolvers()];

  return oven.scene();
}

const countSteps = () => ({ step: oven.requests.length });

test("it asks until the work is done, and no further", async () => {
  const scene = await sceneWhere(() => ({ step: oven.requests.length < 2 ? "rising" : "done" }));

  expect(await scene.result("oven_wait")).toEqual({ step: "done" });
  expect(oven.requests).toHaveLength(2);
});

test("when its time runs out, it gives the last state", async () => {
  const scene = await sceneWhere(countSteps);

  const { step } = await scene.result("oven_wait", { timeoutMs: 300 });

  expect(step).toBeGreaterThan(0);
  expect(step).toBe(oven.requests.length);
});

test("a cancelled call stops it", async () => {
  const scene = await sceneWhere(countSteps);
  const calling = scene.call("oven_wait");
  const { loaf } = await waiting.promise;

  const { id } = await until(async () => (await scene.calls())[0], "the read to be logged");
  await oven.server.request("POST", `/api/calls/${id}/cancel`);

  expect((await calling).status).toBe("interrupted");
  await expect(loaf).rejects.toThrow();
});

test("a question that hangs until the call's deadline is dropped, and the last state given", async () => {
  const dropped = Promise.withResolvers();
  const scene = await sceneWhere(({ signal }) => {
    signal.addEventListener("abort", dropped.resolve);

    return new Promise(() => {});
  });

  expect(await scene.result("oven_bake_fast")).toEqual({ state: { step: "started" } });
  await dropped.promise;
});

test("a failure to ask is thrown, unless the call has started the work", async () => {
  const scene = await sceneWhere(() => Response.json({ message: "No peeking" }, { status: 403 }));

  expect((await scene.call("oven_wait")).error.code).toBe("service_refused");
  expect(await scene.result("oven_bake")).toEqual({
    state: { step: "started" },
    waitError: "Oven answered 403: No peeking",
  });
});
