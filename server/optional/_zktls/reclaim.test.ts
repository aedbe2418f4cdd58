/** The package is played by an object of the shape that its types give. No attestor is met. */
import { expect, test } from "bun:test";
import { runInScope } from "../../src/lib/scope/provider-scope";
import { reclaimProver } from "./reclaim";

const SETUP = {
  read: (name) => ({ RECLAIM_APP_ID: "app", RECLAIM_APP_SECRET: "app-secret" })[name],
};

const RULES = {
  responseMatches: [{ type: "regex", value: "(?<sum>\\d+)" }],
  responseRedactions: [{ jsonPath: "$.sum" }],
};
const OPEN = { method: "GET", headers: { accept: "*/*" }, body: "", paramValues: { ID: "7" } };
const SECRETS = { headers: { cookie: "s=1", "x-token": "t" }, paramValues: { KEY: "k" } };

const inCall = (work, hidden = []) => runInScope({ hide: (secret) => hidden.push(secret) }, work);

function proveWith(zkFetch, hidden) {
  const ReclaimClient = class {
    zkFetch = zkFetch;
  };

  return inCall(async () => {
    const prover = await reclaimProver(SETUP, async () => ({ ReclaimClient }))();

    return prover.prove({ url: "https://bank.example/{{ID}}", ...OPEN, ...RULES }, SECRETS);
  }, hidden);
}

test("with no settings, or no package, there is no prover", async () => {
  await expect(reclaimProver({ read() {} })()).rejects.toMatchObject({ code: "not_configured" });
  await expect(inCall(reclaimProver(SETUP))).rejects.toThrow('zk-fetch" is not installed');
});

test("secrets go in the private options alone, and the request is tried once", async () => {
  const raw = {
    identifier: "0x1",
    signatures: ["0x2"],
    claimData: { timestampS: 2 },
    extractedParameterValues: { sum: "5" },
  };
  const [calls, hidden] = [[], []];

  const proof = await proveWith(async (...args) => calls.push(args) && raw, hidden);

  expect(calls).toEqual([
    [
      "https://bank.example/{{ID}}",
      OPEN,
      { ...RULES, headers: { "x-token": "t" }, cookieStr: "s=1", paramValues: { KEY: "k" } },
      1,
    ],
  ]);
  expect(proof).toEqual({
    prover: "reclaim",
    id: "0x1",
    provedAt: new Date(2000),
    values: { sum: "5" },
    raw,
  });
  expect(hidden).toEqual(["app-secret"]);
});

test("what is not signed is no proof, and a failure points to the files that the package needs", async () => {
  await expect(proveWith(async () => ({ identifier: "0x1", signatures: [] }))).rejects.toThrow(
    "not a signed proof",
  );

  await expect(proveWith(() => Promise.reject(new Error("ENOENT")))).rejects.toMatchObject({
    details: { suggestion: expect.stringContaining("download-files.js") },
  });
});
