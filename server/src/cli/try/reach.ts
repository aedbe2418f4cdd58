/** Finds the server and the scene that `patchbay tools` and `patchbay call` work in. */
import { existsSync } from "node:fs";
import type { Scene } from "../../identity/scene-store";
import { startServer } from "../../index";
import { notFound, PatchbayError, quote } from "../../lib/errors";
import { readConfig } from "../../platform/config";
import { readOperatorFile } from "../../platform/lifecycle/operator-file";
import { credentialFieldOf } from "../../providers/definition";
import { TestScene } from "../../testing/test-scene";
import { startTestServer } from "../../testing/test-server";
import type { ToolView } from "../../tools/toolset/tool-list";
import { Api, hasCode } from "../api";
import { type Options, UsageError } from "../arguments";
import { checkToken, findServer } from "../find-server";

export interface Reach {
  api: Api;
  sceneId: string;
}

export async function reachScene(
  providerId: string | undefined,
  options: Options,
  cleanup: AsyncDisposableStack,
): Promise<Reach> {
  const { key, field, scene, url, token } = options;
  if ((key || field) && (scene || url || token))
    throw new UsageError("--key and --field use no stored data, so they take no scene or server.");

  const api = key || field ? undefined : await reachData(options, cleanup);

  if (!api) return throwawayScene(providerId, options, cleanup);

  const scenes = await api.list<Scene>("/api/scenes");

  // Data with no scene is as good as none, and a provider with no accounts has no --key to give.
  if (scenes.length === 0 && !scene && !namesServer(options))
    return throwawayScene(providerId, options, cleanup);

  return { api, sceneId: await chooseScene(api, scenes, scene, providerId) };
}

/** `name=value`, where the value may have further equals signs. */
export function readPairs(pairs: string[]): Record<string, string> {
  return Object.fromEntries(
    pairs.map((pair) => {
      const [, name, value] = /^([^=]+)=(.*)$/s.exec(pair) ?? [];
      if (!name) throw new UsageError("Give each value as name=value.");

      return [name, value];
    }),
  );
}

function namesServer({ url, token }: Options): boolean {
  return Boolean(url || token || process.env.PATCHBAY_URL || process.env.PATCHBAY_TOKEN);
}

/** The server that was named, the one that holds the data folder, or one started for this command. */
async function reachData(
  options: Options,
  cleanup: AsyncDisposableStack,
): Promise<Api | undefined> {
  const { PATCHBAY_TOKEN, PATCHBAY_ADMIN_TOKEN } = process.env;

  if (namesServer(options)) {
    const token = options.token || PATCHBAY_TOKEN || PATCHBAY_ADMIN_TOKEN;
    if (token) checkToken(token);

    return new Api(findServer(options.url), token);
  }

  const config = readConfig({ PATCHBAY_LOG_LEVEL: "error", ...process.env, PORT: "0", HOST: "" });
  if (!config.databaseUrl && !existsSync(config.dataDir) && !options.scene) return undefined;

  const running = config.databaseUrl ? undefined : readOperatorFile(config.dataDir);
  const local = running && new Api(running.url, running.token);
  if (local && (await answers(local))) return local;

  const { url, app, stop } = await startServer(config, { isPassing: true });
  cleanup.defer(stop);

  return new Api(url, app.operatorToken);
}

/** The file may have been left by a server that is gone. */
function answers(api: Api): Promise<boolean> {
  return api.send("GET", "/api/me").then(
    () => true,
    (thrown: unknown) => {
      if (hasCode(thrown, "unavailable", "unauthorized", "bad_reply")) return false;
      throw thrown;
    },
  );
}

/** With no name, the only scene, or the only one that has the provider's tools. */
async function chooseScene(
  api: Api,
  all: Scene[],
  wanted?: string,
  providerId?: string,
): Promise<string> {
  const named = all.filter(({ id, name }) => !wanted || wanted === id || wanted === name);
  if (wanted && named.length === 0) throw notFound("scene", wanted, listOf(all));

  const offering: Scene[] = [];
  for (const scene of named.length > 1 && providerId ? named : []) {
    const { items } = await api.send<{ items: ToolView[] }>("GET", `/api/scenes/${scene.id}/tools`);
    if (items.some(({ name }) => name.startsWith(`${providerId}_`))) offering.push(scene);
  }

  const choices = offering.length > 0 ? offering : named;
  if (choices.length === 1) return choices[0].id;

  throw new PatchbayError(
    "invalid_request",
    choices.length === 0 ? "There is no scene yet." : "Choose a scene with --scene.",
    {
      suggestion:
        choices.length === 0 ? "To try a provider with no scene, give --key." : listOf(choices),
    },
  );
}

function listOf(scenes: Scene[]): string {
  return `The scenes are: ${scenes.map(({ id, name }) => `${name} (${id})`).join(", ") || "none"}.`;
}

/** A server whose data goes when the command ends. Its requests go to the real service. */
async function throwawayScene(
  providerId: string | undefined,
  { key, field = [] }: Options,
  cleanup: AsyncDisposableStack,
): Promise<Reach> {
  const fields = readPairs(field);
  const hasAccount = key !== undefined || field.length > 0;
  if (hasAccount && !providerId) throw new UsageError("Name the provider that the account is for.");

  // The first two undo what a test server relaxes.
  const env = {
    PATCHBAY_ALLOW_HOSTS: "",
    PATCHBAY_BROWSER_SANDBOX: "",
    ...process.env,
    DATABASE_URL: "",
    REDIS_URL: "",
    HOST: "",
  };
  const server = await startTestServer({ ...env, PATCHBAY_SECRET_KEYS: "" }, { isPassing: true });
  cleanup.defer(server.stop);

  const api = new Api(server.url, server.token);

  if (!providerId || !hasAccount) {
    const { id } = await api.send<Scene>("POST", "/api/scenes", { body: { name: "Trial" } });

    return { api, sceneId: id };
  }

  const provider = server.app.registry.find(providerId);
  if (!provider) throw notFound("provider", providerId, "Is its folder in PATCHBAY_PROVIDERS?");

  const scene = await TestScene.create(server, providerId);
  if (!scene.canConnect)
    throw new UsageError(`${quote(providerId)} has no accounts, and takes no key.`);

  if (provider.assetTypes.some(({ id, crud }) => id === "account" && crud?.create?.fields)) {
    const body = { sceneId: scene.id, type: "account", action: "create", method: "form" };

    await api.send("POST", `/api/providers/${providerId}/crud`, {
      body: { ...body, fields: { [credentialFieldOf(provider)]: key, ...fields } },
    });
  } else {
    await scene.connect({ access_token: key, ...fields });
  }

  return { api, sceneId: scene.id };
}
