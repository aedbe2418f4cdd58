/** Recall of tool search on public sets, whose tools have no keywords. */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { importTools } from "../../src/lib/imported-tools/import-tools";
import { startPatchbay } from "../support/patchbay";
import { testProvider } from "../support/providers";
import { openSearch } from "../support/search";

const FIRST = 5;

/** Each file is `{ tools, requests: [{ query, relevant }] }`. The target is what 0.1.0 found. */
const SETS = [
  { name: "ToolE", file: "toole.json.gz", reach: "at least 62.3%" },
  { name: "LiveMCPBench", file: "livemcp.json.gz", reach: "at least 31.6%" },
];

/** The share of a request's relevant tools that are among the first, averaged over the requests. */
async function recallOf({ tools, requests }) {
  const imported = importTools("set", tools).tools;
  const names = new Map(imported.map((tool) => [tool.originalName, tool.declaration.name]));
  const getTools = () => imported.map(({ declaration }) => declaration);

  await using server = await startPatchbay({
    providers: [testProvider("set", { getTools, executeTool() {} })],
  });
  const scene = await server.newScene();
  await scene.connect("set", { api_key: "benchmark-key" });

  const { items } = await scene.tools();
  if (items.length !== tools.length)
    throw new Error(`Only ${items.length} of ${tools.length} tools are offered.`);

  await using search = await openSearch(scene);
  let sum = 0;

  for (const { query, relevant } of requests) {
    const found = (await search.find(query)).slice(0, FIRST);

    sum += relevant.filter((name) => found.includes(names.get(name))).length / relevant.length;
  }

  return sum / requests.length;
}

export default async function* search() {
  const data = process.env.PATCHBAY_TEST_DATA;

  for (const { name, file, reach } of SETS) {
    const measure = `Recall in the first ${FIRST}, ${name}`;
    const path = join("samples/search", file);

    if (!data || !existsSync(join(data, path))) {
      yield { measure, figure: `skipped: PATCHBAY_TEST_DATA has no ${path}`, reach };
      continue;
    }

    const set = JSON.parse(Buffer.from(Bun.gunzipSync(readFileSync(join(data, path)))).toString());

    yield { measure, figure: `${(100 * (await recallOf(set))).toFixed(1)}%`, reach };
  }
}
