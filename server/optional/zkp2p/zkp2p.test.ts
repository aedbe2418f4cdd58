import { describe, expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "../../test/support/scratch";
import zkp2p from ".";

const EXAMPLES = join(import.meta.dir, "../../examples/zkp2p/definitions");
const EXAMPLE = JSON.parse(readFileSync(join(EXAMPLES, "tillpay/transfer.json"), "utf8"));
const HAR = readFileSync(join(EXAMPLES, "tillpay/transfer.har"), "utf8");

const changed = (top, metadata) =>
  JSON.stringify({ ...EXAMPLE, ...top, metadata: { ...EXAMPLE.metadata, ...metadata } }, null, 2);

/** What `patchbay check` says of these files. */
async function check(files) {
  const folder = scratchFolder(files);
  const lines = [];

  await zkp2p({ read: () => folder, note: (text) => lines.push(text), isCheck: true }).catch(
    ({ message }) => lines.push(...message.split("\n")),
  );

  return lines.map((line) => line.replaceAll(`${folder}/`, ""));
}

describe("a template's author", () => {
  test.each([
    [
      { url: "https://{{HOST}}/x" },
      {},
      "url: it is not an http or https address with a fixed host",
    ],
    [{ url: "https://a.example/{{OTHER}}" }, {}, "url: {{OTHER}} is not known here"],
    [{ paramNames: ["PAYMENT_ID", "B"] }, {}, "paramSelectors: it has 1, and paramNames has 2"],
    [
      { responseRedactions: [{ jsonPath: "$[?(@.a.constructor('x')())]" }] },
      {},
      "responseRedactions[0].jsonPath: it is not",
    ],
    [{ responseRedactions: [{ xPath: "//a[" }] }, {}, "responseRedactions[0].xPath: it is not"],
    [{}, { urlRegex: "(a)\\1" }, "metadata.urlRegex: it is not"],
    [{ mobile: { actionLink: "javascript:x" } }, {}, "mobile.actionLink: it is not a link"],
  ])("is told the line and path of error %#", async (top, metadata, words) => {
    const lines = await check({ "a.json": changed(top, metadata) });

    expect(lines).toEqual([expect.stringMatching(/^a\.json:\d+: /)]);
    expect(lines[0]).toContain(words);
  });

  test.each([
    ["match the request", {}, { method: "POST" }, "metadata.method"],
    ["match the request", {}, { bodyRegex: "page=1" }, "metadata.bodyRegex"],
    [
      "list transactions",
      {},
      {
        transactionsExtraction: {
          ...EXAMPLE.metadata.transactionsExtraction,
          transactionJsonPathListSelector: "$.rows",
        },
      },
      "ListSelector",
    ],
    [
      "take parameters",
      { paramSelectors: [{ type: "jsonPath", value: "$.payments[{{INDEX}}].key" }] },
      {},
      "paramSelectors[0]",
    ],
    ["replay", { url: `${EXAMPLE.url}/full` }, {}, "url"],
    [
      "apply redactions",
      { responseRedactions: [{ jsonPath: "$.sum" }] },
      {},
      "responseRedactions[0]",
    ],
    ["check matches", { responseRedactions: [{ jsonPath: "$.to" }] }, {}, "responseMatches[1]"],
  ])("is told that the stage %s fails with the recording", async (stage, top, metadata, path) => {
    expect(await check({ "a.json": changed(top, metadata), "a.har": HAR })).toEqual([
      expect.stringContaining(`${path}: with a.har, the stage "${stage}" failed`),
    ]);
  });

  test("is warned of a column or a pattern that does nothing with the recording", async () => {
    const transactionsExtraction = structuredClone(EXAMPLE.metadata.transactionsExtraction);
    transactionsExtraction.transactionJsonPathSelectors.amount = "$.amnt";

    const lines = await check({
      "a.json": changed({}, { transactionsExtraction, preprocessRegex: "x(yz)" }),
      "a.har": HAR,
    });

    expect(lines.filter((line) => line.includes("nothing"))).toEqual([
      expect.stringContaining("transactionJsonPathSelectors.amount: it selects nothing"),
      expect.stringContaining("metadata.preprocessRegex: it finds nothing"),
    ]);
  });

  test("is told when every stage passes, and when none could run", async () => {
    const lines = (await check({ "a.json": changed(), "a.har": HAR, "b.json": changed() })).join(
      "\n",
    );

    expect(lines).toContain(
      "a.json: every stage passed with a.har. Transaction 2 of 2 gave: recipient, amount.",
    );
    expect(lines).toContain("b.json: only its form was checked.");
  });
});
