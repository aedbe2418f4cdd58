import { describe, expect, test } from "bun:test";
import { keccak256, parseEther, stringToBytes } from "viem";
import { runChat } from "../../src/testing/test-chat";
import { API_KEY, PRICE, useMarket } from "../../test/support/chain/market";
import { startModel } from "../../test/support/model";
import { hashOf } from "./protocol";

test("a hash is of compact JSON with sorted keys, and null and fractions have none", () => {
  expect(hashOf({ b: ["é", 1], a: { 9: true, 10: false, gone: undefined } })).toBe(
    keccak256(stringToBytes('{"a":{"10":false,"9":true},"b":["é",1]}')),
  );
  expect(() => hashOf({ a: [null] })).toThrow("no canonical form");
  expect(() => hashOf({ a: 0.5 })).toThrow("no canonical form");
});

describe("tyrpay", () => {
  const market = useMarket();

  /** A seller's agent. It uses the document's arguments, and the buyer and the verifier act between its turns. */
  async function* sell(task, verify) {
    const check = ["tyrpay_check_settlement", { taskId: task.taskId }];

    yield ["tyrpay_ready", {}];
    yield check;
    const { commitment } = yield ["tyrpay_accept_task", task.terms];
    yield check;

    await task.fund();
    const { taskNonce } = yield check;
    const receipts = [];

    for (const callIndex of [0, 1]) {
      const { taskId, ...work } = task.work(callIndex);

      receipts.push((yield ["tyrpay_execute_task", { ...work, commitment, taskNonce }]).receipt);
    }

    yield ["tyrpay_submit_proof", { commitment, receipts }];
    yield check;

    await verify();
    yield check;
  }

  test.each([
    ["SeventeenFields", "17-field", "PAID"],
    ["SeventeenFields", "17-field", "NOT_PAID_REFUNDED"],
    ["NineteenFields", "19-field", "PAID"],
    ["NineteenFields", "19-field", "NOT_PAID_REFUNDED"],
  ])("on %s (%s), a chat takes a task to %s", async (contractName, abi, end) => {
    const { scene, newTask, address, key, transactions } = await market.newSeller(contractName);
    const task = await newTask({ usage: 400, models: ["small-1", "large-1"] });
    const isPaid = end === "PAID";

    let bundle = {};
    const agent = sell(task, async () => {
      bundle = await task.verify(
        ({ choices }) => isPaid && choices[0].message.content === "Tide’s in",
      );
    });

    const told = [];
    using model = startModel(async ({ results }) => {
      told.push(...results.map(({ content }) => JSON.parse(content)));
      const { value, done } = await agent.next(told.at(-1));

      return done ? "That is all." : { calls: [value] };
    });

    const calls = await runChat(
      market.tested.server,
      scene,
      { name: "openaicompatible/scripted", fields: { base_url: model.url } },
      "Sell",
    );

    expect(told.map((each) => each.userStatus ?? each)).toEqual([
      "READY",
      "READY_TO_ACCEPT",
      "WAITING_FOR_BUYER_FUNDING",
      "WAITING_FOR_BUYER_FUNDING",
      "READY_TO_EXECUTE",
      "PROOF_CAPTURED",
      "PROOF_CAPTURED",
      "AWAITING_VERIFICATION",
      "AWAITING_VERIFICATION",
      end,
    ]);
    expect(
      calls.filter(({ decidedBy }) => decidedBy).map(({ tool }) => tool.split("_")[1]),
    ).toEqual(["accept", "execute", "execute", "submit"]);

    expect(told[0]).toMatchObject({ ok: true, signerAddress: address, abi, warnings: [] });
    expect(told.at(-1)).toMatchObject({
      status: isPaid ? "SETTLED" : "REFUNDED",
      settled: isPaid,
      refunded: !isPaid,
      [isPaid ? "refundedAt" : "settledAt"]: null,
      [isPaid ? "settledAt" : "refundedAt"]: expect.stringMatching(/^\d{13}$/),
      proofBundleHash: told[7].proofBundleHash,
      reportHash: told[7].proofBundleHash,
      commitmentURI: `https://files.example/tyrpay/${told[2].commitmentHash}.json`,
      requiredMinUsage: abi === "19-field" ? "400" : null,
      amount: String(PRICE),
    });
    expect(bundle.aggregateUsage).toEqual({ totalTokens: 600 });

    expect(await transactions()).toBe(2);
    expect((await market.chain.client.getBalance({ address })) > parseEther("2.9")).toBe(isPaid);

    const asset = (await scene.assets()).find(({ type }) => type === "tyrpay/task");
    expect((await scene.check(asset)).health.status).toBe(isPaid ? "green" : "red");

    const published = JSON.stringify([[...market.files], model.requests, calls]);
    expect(published).not.toContain(API_KEY);
    expect(
      published +
        JSON.stringify(market.tested.requests.map(({ text, headers }) => [text, headers])),
    ).not.toContain(key.slice(2));
  });
});
