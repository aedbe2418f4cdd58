import { describe, expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { answer, SESSION } from "../../examples/zkp2p/site";
import { useProvider } from "../../src/test-utils";
import { chatCalling, clickOn } from "../../test/support/browser/browser-providers";
import { describeWithChromium } from "../../test/support/browser/chromium";
import { harOf, importHar, transactionsIn } from "../../test/support/browser/har";
import { standInProver } from "../../test/support/chain/prover";
import { dump } from "../../test/support/patchbay";
import { scratchFolder } from "../../test/support/scratch";
import zkp2p from ".";
import { StageRunner } from "./stages/runner";
import { Template } from "./template";

const EXAMPLES = join(import.meta.dir, "../../examples/zkp2p/definitions");
const EXAMPLE = JSON.parse(readFileSync(join(EXAMPLES, "tillpay/transfer.json"), "utf8"));
const HAR = readFileSync(join(EXAMPLES, "tillpay/transfer.har"), "utf8");

const changed = (top, metadata) =>
  JSON.stringify({ ...EXAMPLE, ...top, metadata: { ...EXAMPLE.metadata, ...metadata } }, null, 2);

describe("no selector holds the server up", () => {
  const replyOf = (text) => ({ status: 200, headers: {}, bytes: Buffer.from(text) });

  test("a pattern that would backtrack for ever just finds nothing", async () => {
    using stages = new StageRunner();
    const template = Template.parse(JSON.parse(changed({}, { preprocessRegex: "^((a+)+)$" })));

    await expect(
      stages.run("listTransactions", template, replyOf(`${"a".repeat(5000)}!`)),
    ).rejects.toThrow("it finds nothing in the reply");
  });

  test("an XPath that would take years is stopped, and its thread ends", async () => {
    using stages = new StageRunner(1_000);
    const transactionsExtraction = {
      transactionXPathSelectors: { amount: `count(${"//*[".repeat(9)}//*${"]".repeat(9)})` },
    };
    const template = Template.parse(JSON.parse(changed({}, { transactionsExtraction })));

    const running = stages
      .run("listTransactions", template, replyOf("<p>x</p>".repeat(50)))
      .catch((error) => error.message);
    await Bun.sleep(0);
    const ended = new Promise((resolve) => stages.worker.addEventListener("close", resolve));

    expect(await running).toContain("it took more than 1 s, and was stopped");
    await ended;
  });
});

const FIVE_SOURCES = changed(
  {
    url: "https://five.example/one/{{A}}/{{B}}?c={{C}}&d={{D}}",
    method: "POST",
    body: '{"e":"{{E}}","csrf":"{{F}}"}',
    paramNames: [..."ABCDEF"],
    paramSelectors: [
      { source: "url", type: "regex", value: "user=(\\w+)" },
      { source: "responseBody", type: "jsonPath", value: "$.payments[{{INDEX}}].id" },
      { source: "responseHeaders", type: "regex", value: "X-Page: (.+)" },
      { source: "requestHeaders", type: "jsonPath", value: "$['X-Region']" },
      { source: "requestBody", type: "jsonPath", value: "$.filter" },
      { source: "requestHeaders", type: "regex", value: "csrf=(\\w+)" },
    ],
    skipRequestHeaders: ["X-Noise"],
  },
  { urlRegex: "https://five\\.example/list", method: "POST", bodyRegex: "filter" },
);

const FOLDER = scratchFolder({ "till.json": changed(), "five.json": FIVE_SOURCES });
const provider = await zkp2p({ read: () => FOLDER, note() {} }, async () => standInProver);

describe("zkp2p", () => {
  const site = {};

  const tested = useProvider({
    providerId: "zkp2p",
    providers: [provider],
    service: (request) =>
      site[request.path]?.(request) ?? answer(new URL(request.url), request.headers.cookie ?? ""),
  });

  test("a HAR file gives transactions, and neither it nor its cookie can be read afterwards", async () => {
    const scene = await tested.scene();
    const call = await importHar(tested, scene, "till", HAR);
    const claim = await scene.result("zkp2p_check_payment", {
      transaction: "till#p1",
      expect: { amount: "25.00" },
    });

    expect(transactionsIn(call).map(({ transaction }) => transaction)).toEqual([
      "till#p2",
      "till#p1",
    ]);
    expect(claim).toMatchObject({
      kind: "checked_claim",
      fields: { recipient: "ropeworks", amount: "25.00" },
    });
    expect(claim.requests).toMatchObject([
      {
        params: {
          url: EXAMPLE.url,
          paramValues: { PAYMENT_ID: "p1" },
          responseMatches: EXAMPLE.responseMatches,
        },
        secretHeaderNames: ["cookie"],
        revealed: ['"to":"ropeworks"', '"amount":"25.00"', '"status":"completed"'],
      },
    ]);

    const query = async (text) => (await tested.server.app.db.execute(text)).rows;
    expect(await query("select id from stored_files")).toEqual([]);
    expect(await dump(query)).not.toMatch(new RegExp(`${SESSION}|912\\.40`));
  });

  test("a file with no cookie is warned of, and does not replace a login", async () => {
    const scene = await tested.scene();
    const bare = HAR.replaceAll(/"cookie"/gi, '"x-crumb"');

    expect((await importHar(tested, scene, "till", bare)).result.content[0].text).toContain(
      "will probably be refused",
    );

    await importHar(tested, scene, "till", HAR);
    expect((await importHar(tested, scene, "till", bare)).error.message).toContain("was kept");
    expect(await scene.result("zkp2p_check_payment", { transaction: "till#p1" })).toMatchObject({
      kind: "checked_claim",
    });
  });

  test("a wrong file is explained, and is deleted too", async () => {
    const scene = await tested.scene();

    for (const [template, file, words] of [
      ["till", "<html>", "not a HAR file"],
      ["till", "{}", "has no log.entries"],
      ["till", harOf({ url: "https://other.example/" }), "fits none of the 1 requests"],
      ["absent", HAR, "absent"],
    ])
      expect((await importHar(tested, scene, template, file)).error.message).toContain(words);

    expect((await tested.server.app.db.execute("select id from stored_files")).rows).toEqual([]);
  });

  test("transactions are assets, and only a prover makes a proof", async () => {
    const scene = await tested.scene();
    await importHar(tested, scene, "till", HAR);

    const { items } = await scene.browse("transaction", {
      parentId: (await scene.browse("template", { search: "till" })).items.at(-1).id,
    });
    const [pending, paid] = [await scene.pin(items[0]), await scene.pin(items[1])];
    const healthOf = async (asset) => (await scene.check(asset)).health.reason;

    expect([paid.name, await healthOf(paid)]).toEqual(["25.00 to ropeworks", "Not checked yet"]);

    expect(
      (await scene.call("zkp2p_prove_payment", { transaction: pending.id })).error.message,
    ).toContain("responseMatches[2]");
    expect(await healthOf(pending)).toBe("It failed its check");

    expect(
      (await scene.call("zkp2p_check_payment", { transaction: paid.id, expect: { amount: "250" } }))
        .error.field,
    ).toBe("expect.amount");
    await scene.result("zkp2p_check_payment", { transaction: paid.id });
    expect(await healthOf(paid)).toBe("Checked, not proved");

    const context = { contextAddress: "0x1", contextMessage: "intent" };
    const proved = await scene.result("zkp2p_prove_payment", { transaction: paid.id, context });

    expect(proved).toMatchObject({
      kind: "proof",
      prover: "stand-in",
      proofs: [{ context, values: { amount: "25.00" } }],
    });
    expect(await healthOf(paid)).toBe("Proved");
  });

  test("parameters come from all five sources, and one from a secret header stays secret", async () => {
    const scene = await tested.scene();
    const list = {
      method: "POST",
      url: "https://five.example/list?user=ada",
      headers: { "X-Region": "eu", "X-Noise": "1", Cookie: "csrf=secretcsrfvalue" },
      body: '{"filter":"sent"}',
      reply: { payments: [{ id: "p9" }] },
    };

    site["/list"] = () => Response.json(list.reply, { headers: { "x-page": "4" } });
    site["/one/ada/p9"] = ({ json }) => ({ to: json.csrf, amount: "1", status: "completed" });

    await importHar(tested, scene, "five", harOf(list, { ...list, body: "{}", reply: {} }));
    const claim = await scene.result("zkp2p_check_payment", { transaction: "five#p9" });
    const { url, json, headers } = tested.requests.at(-1);

    expect([url, json, headers["x-noise"]]).toEqual([
      "https://five.example/one/ada/p9?c=4&d=eu",
      { e: "sent", csrf: "secretcsrfvalue" },
      undefined,
    ]);
    expect(claim.requests[0].secretParamNames).toEqual(["F"]);
    expect(JSON.stringify(claim)).not.toContain("secretcsrfvalue");
  });

  describeWithChromium("in the browser", () => {
    test("a chat waits for the person to sign in, and the login then serves without a browser", async () => {
      const scene = await tested.scene();
      using chat = await chatCalling(tested, scene, "zkp2p_list_transactions", {
        template: "till",
      });

      expect(chat.call.question.message).toContain("Sign in to Tillpay");
      await scene.useScreen(chat.call, await clickOn(tested.server, "button"));
      expect(JSON.parse(await chat.told()).transactions).toHaveLength(2);

      tested.requests.length = 0;
      await scene.result("zkp2p_check_payment", { transaction: "till#p1" });

      expect(tested.requests.map(({ path }) => path)).toEqual([
        "/api/payments",
        "/api/payments/p1",
      ]);
      expect((await scene.result("zkp2p_list_templates")).templates.at(-1).login.from).toBe(
        "browser",
      );
    });
  });
});
