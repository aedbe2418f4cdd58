import { notebookProvider } from "../../examples/notebook/provider";
import { NOTEBOOK_KEYS, startNotebookService } from "../../examples/notebook/service";
import { createScene, listScenes } from "../access/scenes";
import { createToken } from "../access/tokens";
import type { AssetView } from "../assets/asset-view";
import { openCrudTarget } from "../assets/forms/crud";
import type { Caller } from "../identity/callers";
import type { Server } from "../index";
import type { HostRule } from "../lib/http/hosts";
import type { UnifiedProvider } from "../providers/unified";

type App = Server["app"];

export interface Demo extends Disposable {
  provider: UnifiedProvider;
  /** Where the example service listens. */
  host: HostRule;
  /** Connects the accounts, and returns the commands to print. */
  prepare(server: Server, madeUpAdminToken: string | undefined): Promise<string>;
}

const SCENE_NAME = "Demo";

/** The token is printed, so it should not outlive the trial by much. */
const TOKEN_LIFE_MS = 24 * 3_600_000;

/** The example service and its provider. A second start finds the scene and accounts of the first. */
export function startDemo(): Demo {
  const service = startNotebookService();

  return {
    provider: notebookProvider(service.url),
    host: { hostname: "127.0.0.1", port: Number(new URL(service.url).port) },
    [Symbol.dispose]: service.stop,

    async prepare({ app, url }, madeUpAdminToken): Promise<string> {
      const owner: Caller = { kind: "person", id: app.firstOwnerId };

      const scenes = await listScenes(app.db, owner, { limit: 10_000 });
      const scene =
        scenes.items.find(({ name }) => name === SCENE_NAME) ??
        (await createScene(app, owner, { name: SCENE_NAME }));

      const work = await connect(app, owner, scene.id, "Work");
      await connect(app, owner, scene.id, "Home");
      const expiresAt = new Date(Date.now() + TOKEN_LIFE_MS);
      const { token } = await createToken(app.db, owner, scene.id, { name: "Demo", expiresAt });

      return walkthrough({
        url,
        token,
        sceneId: scene.id,
        accountId: work.accountId,
        madeUpAdminToken,
      });
    },
  };
}

async function connect(
  app: App,
  owner: Caller,
  sceneId: string,
  name: keyof typeof NOTEBOOK_KEYS,
): Promise<AssetView> {
  const accounts = await app.assets.listAssets(owner, sceneId, {
    type: "notebook/account",
    limit: 200,
  });
  const request = {
    provider: "notebook",
    type: "account",
    sceneId,
    fields: { name, api_key: NOTEBOOK_KEYS[name] },
  };

  return (
    accounts.items.find((account) => account.name === name) ??
    app.assets.createByForm(await openCrudTarget(app, owner, request), request)
  );
}

interface Facts {
  url: string;
  token: string;
  sceneId: string;
  accountId?: string;
  madeUpAdminToken?: string;
}

/** Every line is a comment or a whole command, so any part of it can be pasted. */
function walkthrough({ url, token, sceneId, accountId, madeUpAdminToken }: Facts): string {
  const curl = `curl -s -w '\\n' -H 'Authorization: Bearer ${token}'`;
  const tools = `${url}/api/scenes/${sceneId}/tools`;
  const input = (fields: object): string => `-d '${JSON.stringify({ input: fields })}'`;

  const steps = [
    ["List the tools that an AI would get", `${curl} ${tools}`],
    [
      "Browse the folders of both accounts",
      `${curl} '${url}/api/providers/notebook/browse?sceneId=${sceneId}&type=folder'`,
    ],
    [
      "Call a tool in the Work account",
      `${curl} ${tools}/notebook_search_notes ${input({ query: "launch", accountId })}`,
    ],
    [
      "Leave the account out: Patchbay lists the choices and does not guess",
      `${curl} ${tools}/notebook_search_notes ${input({ query: "launch" })}`,
    ],
    [
      "Ask to delete a note: the call waits for a person",
      `${curl} ${tools}/notebook_delete_note ${input({ note: "w3", accountId })}`,
    ],
    ["Read the call log", `${curl} ${url}/api/scenes/${sceneId}/calls`],
  ];

  const admin = madeUpAdminToken
    ? `\n# To approve calls and connect accounts, the admin token of this run is ${madeUpAdminToken}`
    : "";

  return [
    "\n# The scene Demo has two Notebook accounts, Work and Home.",
    "# Try them in the console, by the link below, or with these in another terminal.",
    ...steps.map(([purpose, command]) => `\n# ${purpose}\n${command}`),
    admin,
  ].join("\n");
}
