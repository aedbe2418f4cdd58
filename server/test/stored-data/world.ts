/**
 * The services that the fixtures' accounts stand on. Committed fixtures depend on every name here, so
 * add to it and change nothing. No address is stored, since the ports differ from run to run.
 */
import { join } from "node:path";
import {
  accountMemory,
  apiKeyProvider,
  assetRef,
  defineAssetType,
  defineOAuthAccount,
  defineUnifiedProvider,
  importOnce,
  readStoredFile,
  z,
} from "patchbay";
import { READ_ONLY, startUpstream, upstreamTool } from "../support/mcp/upstream";
import { startModel } from "../support/model";
import { keepPicture } from "../support/sample-providers/easel";
import { scratchFolder } from "../support/scratch";
import { startService } from "../support/service";

export const FIXTURES = join(import.meta.dir, "fixtures");

export const ORCHARD_KEY = "orchard-key-0001";
export const HARVEST = "Äpfel 🍎 ".repeat(5_000);

/** What the model does when it is told each of these. */
const ORDERS = {
  "Look at this.": ["orchard_get_tree", { tree: "Boskoop" }],
  "Fell it.": ["orchard_fell_tree", { tree: "Boskoop" }],
  "Water it.": ["orchard_water_tree", { tree: "Boskoop" }],
};

export function startWorld() {
  // Watering takes until the test says so, which keeps a write running during the backup.
  const watered = Promise.withResolvers();

  const service = startService(async ({ path, text }) => {
    if (path === "/trees") return [{ id: "t1", name: "Boskoop" }];
    if (path === "/trees/t1/water") await watered.promise;
    if (path === "/harvest") return { text: HARVEST };
    if (path === "/me") return { sub: "1042", email: "ann@example.com" };
    if (path !== "/token") return { id: "t1", moisture: 10 };

    return new URLSearchParams(text).has("refresh_token")
      ? { access_token: "orbit-second-token", expires_in: 3600 }
      : { access_token: "orbit-first-token", refresh_token: "orbit-refresh", expires_in: 3600 };
  });

  const model = startModel(({ results, last }) => {
    if (results.length > 0) return `The tool said: ${results[0].content}`;

    const order = Object.keys(ORDERS).find((text) => JSON.stringify(last).includes(text));

    return order ? { calls: [ORDERS[order]] } : "Still here.";
  });

  const wiki = startUpstream([upstreamTool("search", READ_ONLY)]);
  const servers = JSON.stringify({ mcpServers: { wiki: { url: wiki.url } } });

  return {
    service,
    model,
    wiki,
    providers: [orchard(service.url), orbit(service.url)],
    env: {
      // An MCP grant is for one address.
      PATCHBAY_PUBLIC_URL: "https://patchbay.example",
      OPENAI_BASE_URL: model.url,
      PATCHBAY_MCP_SERVERS: join(scratchFolder({ "servers.json": servers }), "servers.json"),
      PATCHBAY_DEVICE_PICK_UP_MS: "100000",
    },
    requestsTo: (path) => service.requests.filter((request) => request.path === path),
    finishWatering: () => watered.resolve(),

    [Symbol.dispose]() {
      for (const each of [service, model, wiki]) each[Symbol.dispose]();
    },
  };
}

function orchard(baseUrl) {
  const tree = defineAssetType({
    id: "tree",
    name: "Tree",
    namePlural: "Trees",
    icon: "tree",
    parent: "account",
    enrich: { fetch: (_asset, _client, _token, { http }) => http.get("/trees/t1") },
    health: {
      rules: [{ when: ({ moisture }) => moisture < 30, status: "yellow", reason: "Thirsty" }],
      default: { status: "green", reason: "Growing" },
    },
  });
  const input = z.object({ tree: assetRef("orchard_tree") });

  return apiKeyProvider({
    id: "orchard",
    name: "Orchard",
    baseUrl,
    assetTypes: [tree],
    browse: async (_, { http }) => ({ items: await http.get("/trees") }),
    tools: (tool) => [
      tool({
        name: "orchard_get_tree",
        description: "Looks at a tree.",
        readOnly: true,
        input,
        run: (params, { http }) => http.get("/trees/{tree}", { params }),
      }),
      tool({
        name: "orchard_water_tree",
        description: "Waters a tree.",
        input,
        run: (params, { http }) => http.post("/trees/{tree}/water", { params }),
      }),
      tool({
        name: "orchard_fell_tree",
        description: "Fells a tree.",
        requiresApproval: true,
        input,
        run: (params, { http }) => http.post("/trees/{tree}/fell", { params }),
      }),
      tool({
        name: "orchard_get_harvest",
        description: "Gives more text than a model is shown.",
        readOnly: true,
        run: (_, { http }) => http.get("/harvest"),
      }),
      tool({
        name: "orchard_keep",
        description: "Keeps the first note that it is given, and reads a file.",
        input: z.object({ note: z.string(), file: z.string() }),
        run: async ({ note, file }) => ({
          picture: await keepPicture(),
          remembered: await accountMemory().setOnce("note", note),
          imported: await importOnce("1", async () => note),
          file: Buffer.from(await readStoredFile(file)).toString(),
        }),
      }),
    ],
  });
}

function orbit(url) {
  return defineUnifiedProvider({
    id: "orbit",
    name: "Orbit",
    icon: "globe",
    color: "112233",
    auth: { type: "oauth", scopes: ["profile"] },
    oauth: {
      authorizeUrl: `${url}/authorize`,
      tokenUrl: `${url}/token`,
      userinfoUrl: `${url}/me`,
    },
    api: { baseUrl: url },
    assetTypes: [defineOAuthAccount({ provider: "Orbit" })],
    tools: (tool) => [
      tool({
        name: "orbit_get_profile",
        description: "Says who has signed in.",
        readOnly: true,
        run: (_, { http }) => http.get("/me"),
      }),
    ],
  });
}
