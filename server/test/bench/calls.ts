/** Read-only calls a second, beside the floor and the stock MCP server. */
import {
  MODES,
  mcpCall,
  median,
  REVISIONS,
  restCall,
  startMeasured,
  startPeer,
  throughput,
} from "./harness";

const SECONDS = Number(process.env.BENCH_SECONDS ?? 2);
const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 3);
/** The runtime compiles hot code in the background, for about this long. */
const WARM_UP_SECONDS = 4;

const TOOL = "shop_get_item7";

async function agentIn(server, provider, accounts) {
  const scene = await server.newScene();
  let accountId = "";

  for (let n = 0; n < accounts; n++)
    ({ accountId } = await scene.connect(provider, {
      api_key: `secret-key-${n}-${crypto.randomUUID()}`,
    }));

  const { token } = (await scene.agent()).client;
  const url = `${server.url}${scene.path}/tools/${provider}_get_item7`;

  return { token, rest: restCall(url, token, { accountId }) };
}

/** The contenders take turns, so that whatever else the machine does falls on all alike. */
async function race(contenders) {
  const rates = Object.fromEntries(Object.keys(contenders).map((name) => [name, []]));

  for (const send of Object.values(contenders)) await throughput(send, WARM_UP_SECONDS);

  for (let round = 0; round < ROUNDS; round++) {
    for (const [name, send] of Object.entries(contenders))
      rates[name].push((await throughput(send, SECONDS)).perSecond);
  }

  return Object.fromEntries(Object.entries(rates).map(([name, all]) => [name, median(all)]));
}

export default async function* calls() {
  using service = await startPeer("service");
  using floor = await startPeer("floor", service.url);
  using stock = await startPeer("stock", service.url);

  for (const mode of MODES.filter((each) => each === (process.env.BENCH_MODE ?? each))) {
    await using server = await startMeasured(mode, {
      service,
      tools: { shop: 100, few: 10, many: 1000 },
    });
    const { token, rest } = await agentIn(server, "shop", 1);

    const overMcp = REVISIONS.flatMap((revision) => [
      [`stock ${revision}`, mcpCall(stock.url, "", TOOL, revision)],
      [revision, mcpCall(server.url, token, TOOL, revision)],
    ]);

    const rates = await race({
      floor: restCall(`${floor.url}/tools/${TOOL}`),
      rest,
      ...Object.fromEntries(overMcp),
      few: (await agentIn(server, "few", 1)).rest,
      many: (await agentIn(server, "many", 100)).rest,
    });

    const row = (measure, ours, theirs, reach) => ({
      measure: `${measure}, ${mode}`,
      figure: `${(rates[ours] / rates[theirs]).toFixed(2)} × (${Math.round(rates[ours])} and ${Math.round(rates[theirs])} a second)`,
      reach: `at least ${reach} ×`,
    });

    for (const revision of REVISIONS)
      yield row(`MCP ${revision} to stock`, revision, `stock ${revision}`, 1);
    yield row("REST to the floor", "rest", "floor", 0.4);
    yield row("1,000 tools and 100 accounts to 10 tools", "many", "few", 0.9);
  }
}
