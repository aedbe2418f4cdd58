/** Each comparer is given the first release's record, and a copy with one thing taken away or added. */
import { describe, expect, test } from "bun:test";
import { releases } from "./records";
import { compareCommands } from "./surface/commands";
import { compareFrozenFiles } from "./surface/frozen-files";
import { compareMetrics } from "./surface/metrics";
import { compareRoutes } from "./surface/routes";
import { compareSettings } from "./surface/settings";
import { compareTools } from "./surface/tools";
import { withoutProse } from "./surface/without-prose";

const [{ read }] = releases();
const set = Object.assign;

function describeComparer(part, compare, breaks, grow) {
  function breaksAfter(change) {
    const today = read(part);
    change(today);

    return compare(read(part), today);
  }

  describe(part, () => {
    test.each(breaks)("finds: %s", (words, change) => {
      expect(breaksAfter(change)).toEqual([expect.stringContaining(words)]);
    });

    test("may grow", () => {
      expect(breaksAfter(grow)).toEqual([]);
    });
  });
}

describeComparer(
  "routes",
  compareRoutes,
  [
    ["POST /api/scenes was removed", ({ paths }) => delete paths["/api/scenes"].post],
    ["POST /mcp answers 404", ({ answers }) => set(answers["POST /mcp"], { status: 404 })],
    [
      "GET /health answers 200 text/html, and not 200 application/json",
      ({ answers }) => set(answers["GET /health"], { mediaType: "text/html" }),
    ],
    [
      "GET /health no longer answers with status",
      ({ answers }) => answers["GET /health"].fields.pop(),
    ],
    ["GET /metrics is no longer checked", ({ answers }) => delete answers["GET /metrics"]],
  ],
  ({ answers }) => answers["GET /health"].fields.push("version"),
);

const search = ({ tools }) => tools.brave_search_web;
const argument = (surface, name) => search(surface).properties[name];

describeComparer(
  "tools",
  compareTools,
  [
    ["provider tyrpay was removed", ({ providers }) => delete providers.tyrpay],
    ["provider brave no longer connects by form", ({ providers }) => providers.brave.pop()],
    ["asset type s3/bucket was removed", ({ assetTypes }) => delete assetTypes["s3/bucket"]],
    [
      "asset type brave/account: input.name became required",
      ({ assetTypes }) => assetTypes["brave/account"].required.push("name"),
    ],
    [
      "tool patchbay_browse (MCP) was removed",
      ({ tools }) => delete tools["patchbay_browse (MCP)"],
    ],
    ["brave_search_web: input.limit was removed", (all) => delete search(all).properties.limit],
    ["input.limit became required", (all) => search(all).required.push("limit")],
    ["input.limit changed its type", (all) => set(argument(all, "limit"), { type: "string" })],
    ["input.limit was narrowed by maximum", (all) => set(argument(all, "limit"), { maximum: 2 })],
    ["input.limit was narrowed by const", (all) => set(argument(all, "limit"), { const: 2 })],
    ["input.limit changed its default", (all) => set(argument(all, "limit"), { default: 2 })],
    ["input.query was narrowed by enum", (all) => set(argument(all, "query"), { enum: ["a"] })],
    ["input.safesearch lost the value", (all) => argument(all, "safesearch").enum.pop()],
  ],
  (all) => {
    set(search(all).properties, { colour: { type: "string" } });
    set(argument(all, "limit"), { maximum: 1000 });
    argument(all, "safesearch").enum.push("other");
    search(all).required.pop();
  },
);

describeComparer(
  "commands",
  compareCommands,
  [
    ["patchbay keys rotate was removed", (commands) => delete commands["keys rotate"]],
    ["patchbay serve --demo was removed", ({ serve }) => delete serve.flags["--demo"]],
    ["patchbay -h was removed", (commands) => delete commands[""].flags["-h"]],
    [
      '--field changed from "values" to "value"',
      ({ call }) => set(call.flags, { "--field": "value" }),
    ],
    ["patchbay check no longer takes 0 operands", ({ check }) => check.operands.shift()],
  ],
  ({ serve, call }) => {
    set(serve, { operands: [0, 1] });
    set(call.flags, { "--key": "values", "--quiet": "switch" });
  },
);

describeComparer(
  "settings",
  compareSettings,
  [["the setting ANTHROPIC_API_KEY is no longer read", (names) => names.shift()]],
  (names) => names.push("PATCHBAY_NEW"),
);

describeComparer(
  "metrics",
  compareMetrics,
  [
    ["patchbay_runs_total was removed", (metrics) => delete metrics.patchbay_runs_total],
    ["is no longer a counter", (metrics) => set(metrics, { patchbay_runs_total: "gauge" })],
  ],
  (metrics) => set(metrics, { patchbay_new: "gauge" }),
);

describeComparer(
  "frozen-files",
  compareFrozenFiles,
  [
    ["0000_initial.sql was changed", (hashes) => set(hashes, { "0000_initial.sql": "0" })],
    ["0000_initial.backup was removed", (hashes) => delete hashes["0000_initial.backup"]],
  ],
  (hashes) => set(hashes, { "0001_next.sql": "0" }),
);

test("a record drops a schema's prose, but keeps an argument that is called description", () => {
  const schema = { description: "A", properties: { description: { type: "string", title: "B" } } };

  expect(withoutProse(schema)).toEqual({ properties: { description: { type: "string" } } });
});
