/** One server with the default concurrency limits, started by the launcher as an operator would start it. */
import { afterAll, beforeAll } from "bun:test";
import { join } from "node:path";
import { Client } from "../support/client";
import { ADMIN_TOKEN, newDataDir } from "../support/patchbay";
import { ROOT, scratchFolder } from "../support/scratch";
import { startService } from "../support/service";
import { never, until } from "../support/wait";

export const METRICS_TOKEN = "token-for-the-scraper";

const PROVIDER = `import { apiKeyProvider, z } from "patchbay";
  export default apiKeyProvider({ id: "pond", name: "Pond", baseUrl: process.env.POND,
    tools: (tool) => [
      tool({ name: "pond_get", description: "Gets a path.", readOnly: true,
        input: z.object({ path: z.string() }),
        run: (params, { http }) => http.get("/{path}", { params }) }),
      tool({ name: "pond_ask", description: "Asks, and then slips.", input: z.object({}),
        async run(_input, { ask }) {
          await ask.confirm("Go on?");
          setTimeout(() => { throw new Error("A slip"); });
          return {};
        } }),
    ] });`;

/** Its one provider calls the service `pond`, which never answers at /hang. */
export function usePondServer() {
  const pond = startService(({ path }) => (path === "/hang" ? never() : { path }));
  const output = { stdout: "", stderr: "" };
  const patchbay = new Client(undefined, ADMIN_TOKEN);
  const launched = {};

  beforeAll(async () => {
    const child = Bun.spawn(["node", join(ROOT, "scripts/patchbay.mjs"), "serve"], {
      cwd: scratchFolder(),
      stderr: "pipe",
      env: {
        PATH: process.env.PATH,
        PORT: "0",
        POND: pond.url,
        PATCHBAY_ADMIN_TOKEN: ADMIN_TOKEN,
        PATCHBAY_ALLOW_HOSTS: "127.0.0.1",
        PATCHBAY_BACKGROUND_CHECKS: "false",
        PATCHBAY_CALL_WAIT_MS: "100",
        PATCHBAY_DATA_DIR: await newDataDir(),
        PATCHBAY_DISABLE: "polymarket",
        PATCHBAY_LOG_LEVEL: "debug",
        PATCHBAY_METRICS_TOKEN: METRICS_TOKEN,
        PATCHBAY_PROVIDERS: scratchFolder({ "pond.ts": PROVIDER }),
      },
    });

    launched.child = child;

    launched.reading = ["stdout", "stderr"].map(async (name) => {
      for await (const text of child[name].pipeThrough(new TextDecoderStream()))
        output[name] += text;
    });

    patchbay.url = await until(() => /serving on (\S+)\n/.exec(output.stdout)?.[1], "the start");
  });

  afterAll(async () => {
    launched.child.kill();
    await Promise.all([launched.child.exited, ...launched.reading]);
    pond.stop();
  });

  async function pondScene() {
    const scene = await patchbay.newScene();
    await scene.connect("pond", { api_key: "key-to-the-pond" });

    return scene;
  }

  const logged = (matches) =>
    until(() => output.stderr.split("\n").slice(0, -1).map(JSON.parse).find(matches));

  const scrape = async () => (await patchbay.as(METRICS_TOKEN).send("GET", "/metrics")).text;

  return { patchbay, pond, output, pondScene, logged, scrape };
}

export const figure = (text, series) =>
  Number(
    text
      .split("\n")
      .find((line) => line.startsWith(`${series} `))
      ?.slice(series.length) ?? 0,
  );
