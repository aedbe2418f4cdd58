import { describe, expect, test } from "bun:test";
import { keccak256, parseEther } from "viem";
import { API_KEY, PRICE, TARGET, useMarket } from "../../test/support/chain/market";
import { startS3 } from "../../test/support/servers/s3";
import { until } from "../../test/support/wait";
import { hashOf } from "./protocol";

describe("tyrpay", () => {
  const market = useMarket();

  test("S3 holds a task's objects, and a task's id is enough to go on with it", async () => {
    await using s3 = await startS3({ proofs: {} });
    const { endpoint, access_key_id, secret_access_key } = s3.fields;

    const { scene, fundedTask } = await market.newSeller("NineteenFields", {
      storage: "s3",
      storage_url: `${endpoint}/proofs`,
      s3_bucket: "proofs",
      s3_endpoint: endpoint,
      s3_access_key_id: access_key_id,
      s3_secret_access_key: secret_access_key,
    });
    const { taskId, work, verify } = await fundedTask();

    const { receipt, receiptHash } = await scene.result("tyrpay_execute_task", work(0));
    await scene.result("tyrpay_execute_task", work(1));
    await scene.result("tyrpay_submit_proof", { taskId });

    expect(await s3.bucket("proofs").file(`${receiptHash}.json`).json()).toEqual(receipt);
    expect((await verify()).receipts).toHaveLength(2);
  });

  test("the wallet's tasks are browsed, within a node's limits, and their health follows the chain", async () => {
    const { scene, newTask } = await market.newSeller();
    const [first, , last] = [
      await newTask(),
      await newTask({ seller: market.chain.buyer }),
      await newTask(),
    ];

    await market.chain.client.mine({ blocks: 120, interval: 0 });
    market.intercept = ({ json }) => {
      const [{ fromBlock, toBlock }] = json?.method === "eth_getLogs" ? json.params : [{}];

      return toBlock - fromBlock >= 100
        ? { error: { code: -32005, message: "Too many blocks" } }
        : undefined;
    };

    const { items } = await scene.browse("task");
    expect(items.map(({ id }) => id)).toEqual([last.taskId, first.taskId]);
    expect((await scene.browse("task", { search: first.taskId })).items).toMatchObject([
      { id: first.taskId },
    ]);

    const asset = await scene.pin(items[0]);
    expect((await scene.check(asset)).health.reason).toBe("Ready to accept");

    await scene.result("tyrpay_accept_task", { ...last.terms, taskId: asset.id });
    await last.fund();
    expect((await scene.check(asset)).health.reason).toBe("Funded, ready to execute");

    const late = await newTask({ deadline: String(Date.now() - 1) });
    const pinned = await scene.pin({ type: "task", id: late.taskId, name: "Late" });
    expect((await scene.check(pinned)).health).toMatchObject({
      status: "red",
      reason: "The deadline has passed",
    });
  });

  test("a task is overdue after its commitment's deadline, and says when that cannot be read", async () => {
    const { scene, newTask } = await market.newSeller();
    const { taskId, terms, fund } = await newTask();
    const check = () => scene.result("tyrpay_check_settlement", { taskId });

    await scene.result("tyrpay_accept_task", { ...terms, deadline: String(Date.now() + 300_000) });
    await fund();
    expect((await check()).overdue).toBe(false);

    await market.chain.client.increaseTime({ seconds: 400 });
    await market.chain.client.mine({ blocks: 1 });

    const asset = (await scene.assets()).find(({ type }) => type === "tyrpay/task");

    expect((await scene.check(asset)).health.status).toBe("red");
    expect(await check()).toMatchObject({
      overdue: true,
      userMessage: expect.stringContaining("no further call can count"),
    });

    market.files.clear();
    expect(await check()).toMatchObject({
      status: "FUNDED",
      userMessage: expect.stringContaining("deadline could not be read"),
    });
  });

  describe("no transaction is sent twice", () => {
    const isSend = ({ json }) => json?.method === "eth_sendRawTransaction";

    test("calls at once and calls again give the one transaction, and other terms are refused", async () => {
      const { scene, newTask, failure, transactions } = await market.newSeller();
      const [one, other] = [await newTask(), await newTask()];
      const accept = ({ terms }) => scene.result("tyrpay_accept_task", terms);

      const [first, second] = await Promise.all([accept(one), accept(one), accept(other)]);
      await one.fund();

      expect([second.txHash, (await accept(one)).txHash]).toEqual([first.txHash, first.txHash]);
      expect((await failure("accept_task", { ...one.terms, minTotalTokens: 1 })).message).toContain(
        first.txHash,
      );
      expect([market.sends().length, await transactions()]).toEqual([2, 2]);
    });

    test("when the node's reply is lost, the chain is asked", async () => {
      const { scene, newTask } = await market.newSeller();
      const { terms } = await newTask();

      market.intercept = async (request, pass) =>
        isSend(request) ? (await pass()) && new Response("Gone", { status: 502 }) : undefined;

      expect((await scene.result("tyrpay_accept_task", terms)).userStatus).toBe(
        "WAITING_FOR_BUYER_FUNDING",
      );
      expect(market.sends()).toHaveLength(1);
    });

    test("when the node goes away, the outcome is unknown, and a repeat offers the same bytes", async () => {
      const { scene, newTask, failure, transactions } = await market.newSeller();
      const { terms } = await newTask();

      market.intercept = () =>
        market.sends().length > 0 ? new Response("Gone", { status: 400 }) : undefined;
      const { causeName, message } = await failure("accept_task", terms);

      market.intercept = undefined;
      const { txHash } = await scene.result("tyrpay_accept_task", terms);

      expect([causeName, message]).toEqual(["outcome_unknown", expect.stringContaining(txHash)]);
      expect(market.sends().map(({ json }) => keccak256(json.params[0]))).toEqual([txHash, txHash]);
      expect(await transactions()).toBe(1);
    });

    test("a call that is stopped while its transaction waits leaves it to the next", async () => {
      const { scene, newTask } = await market.newSeller();
      const { terms } = await newTask();
      const { client } = market.chain;

      await client.setAutomine(false);
      const first = scene.call("tyrpay_accept_task", terms);
      await until(async () => (await client.getTxpoolStatus()).pending === 1);
      await market.tested.server.request(
        "POST",
        `/api/calls/${(await scene.calls())[0].id}/cancel`,
      );

      expect((await first).error.code).toBe("outcome_unknown");

      market.tested.requests.length = 0;
      const second = scene.result("tyrpay_accept_task", terms);
      await until(
        () =>
          market.tested.requests.filter(({ json }) => json?.method === "eth_getTransactionByHash")
            .length > 1,
      );
      await client.setAutomine(true);
      await client.mine({ blocks: 1 });

      expect((await second).userStatus).toBe("WAITING_FOR_BUYER_FUNDING");
      expect(market.sends()).toEqual([]);
    });

    test("a wallet with no gas is told so, and can try again", async () => {
      const { scene, newTask, failure, address, transactions } = await market.newSeller();
      const { terms } = await newTask();

      await market.chain.client.setBalance({ address, value: 0n });
      expect(await failure("accept_task", terms)).toMatchObject({
        code: "CONFIGURATION_ERROR",
        causeName: "balance_empty",
      });
      expect((await scene.check((await scene.assets())[0])).health).toMatchObject({
        status: "yellow",
        reason: expect.stringContaining("gas"),
      });

      await market.chain.client.setBalance({ address, value: parseEther("1") });
      await scene.result("tyrpay_accept_task", { ...terms, minTotalTokens: 7 });
      expect(await transactions()).toBe(1);
    });

    test("nor is a sold call made twice: its proof survives a failure of the storage", async () => {
      const { scene, fundedTask, failure } = await market.newSeller();
      const { work } = await fundedTask();

      market.intercept = ({ method }) =>
        method === "PUT" ? new Response("Full", { status: 507 }) : undefined;
      expect((await failure("execute_task", work(0))).code).toBe("NETWORK_ERROR");

      market.intercept = undefined;
      const first = await scene.result("tyrpay_execute_task", work(0));

      expect(await scene.result("tyrpay_execute_task", work(0))).toEqual(first);
      expect((await failure("execute_task", { ...work(0), request: TARGET })).field).toBe(
        "callIndex",
      );
      expect(market.apiCalls()).toHaveLength(1);
    });
  });

  describe("errors are explained before anything is done", () => {
    test("a wrong argument has the document's error fields", async () => {
      const { newTask, failure } = await market.newSeller("NineteenFields");
      const { terms } = await newTask({ usage: 500, models: ["small-1"] });
      const others = await newTask({ seller: market.chain.buyer });

      expect(await failure("check_settlement", { taskId: "bad-id" })).toEqual({
        code: "VALIDATION_ERROR",
        message: expect.stringContaining("0x and 64 hex digits"),
        field: "taskId",
        received: "bad-id",
        suggestion: expect.any(String),
        retryable: false,
        causeName: "invalid_input",
      });

      expect((await failure("check_settlement", { taskId: others.taskId })).message).toContain(
        "The task's seller is",
      );

      for (const [change, field, words] of [
        [{ method: "DELETE" }, "method", "cannot be proved"],
        [{ taskId: `0x${"9".repeat(64)}` }, "taskId", "has no task"],
        [{ taskId: others.taskId }, "taskId", "The task's seller is"],
        [{ host: "https://api.example" }, "host", "pattern"],
        [{ deadline: terms.deadline.slice(0, -3) }, "deadline", "milliseconds"],
        [{ deadline: `${terms.deadline}0` }, "deadline", "later than the task's"],
        [{ minTotalTokens: 499 }, "minTotalTokens", "at least 500"],
        [{}, undefined, "Other models are wanted"],
      ]) {
        const failed = await failure("accept_task", { ...terms, ...change });

        expect([failed.code, failed.field, failed.message]).toEqual([
          "VALIDATION_ERROR",
          field,
          expect.stringContaining(words),
        ]);
      }

      expect(market.sends()).toEqual([]);
    });

    test("a wrong account, chain or ABI is a configuration error", async () => {
      const { address: contract } = await market.chain.deploy("Unrelated");

      for (const [fields, words] of [
        [{ chain_id: 1 }, "is 1, but its RPC URL serves the chain 31337"],
        [{ private_key: "f".repeat(64) }, "is not a private key"],
        [{ settlement_contract: "0x12" }, "Settlement Contract (settlement_contract) is wrong"],
        [{ settlement_contract: market.chain.buyer }, "has no contract on the chain"],
        [{ settlement_contract: contract }, "ABI is not known: it has no getTask"],
        [{ verifier_signer: contract }, "cannot sign"],
        [{ upstream_host: `https://${TARGET.host}` }, "a host alone"],
        [{ storage: "s3" }, "(s3_bucket) is empty"],
        [{ storage: "0g" }, "0G is not configured"],
      ]) {
        const { scene, failure } = await market.newSeller("SeventeenFields", fields);

        expect((await scene.check((await scene.assets())[0])).health).toMatchObject({
          status: "red",
          reason: expect.stringContaining(words),
        });
        expect(await failure("ready")).toMatchObject({
          code: "CONFIGURATION_ERROR",
          message: expect.stringContaining(words),
        });
      }

      const stale = await market.newSeller("StaleOrder");
      const { taskId } = await stale.newTask();

      expect((await stale.failure("ready")).message).toContain("another layout");
      expect(await stale.failure("check_settlement", { taskId })).toMatchObject({
        code: "CONFIGURATION_ERROR",
        message: expect.stringContaining("another layout"),
        suggestion: expect.stringContaining("deadlineMs before commitmentHash"),
      });
    });

    test("a call outside the commitment is not made", async () => {
      const { scene, newTask, fundedTask, failure } = await market.newSeller();
      const { work, commitment } = await fundedTask();
      const { request } = work(0);

      for (const [change, field] of [
        [{ commitment: { ...commitment, allowedModels: ["large-1", "small-1"] } }, "commitment"],
        [{ taskNonce: commitment.taskId }, "taskNonce"],
        [{ declaredModel: "tiny-1" }, "declaredModel"],
        [{ declaredModel: "large-1" }, "request.body.model"],
        [{ request: { ...request, host: "other.example" } }, "request.host"],
        [{ request: { ...request, path: "/v1/responses" } }, "request.path"],
        [{ request: { ...request, method: "PUT" } }, "request.method"],
        [{ request: { ...request, body: { stream: true } } }, "request.body.stream"],
        [{ request: { ...request, headers: { Authorization: "Bearer x" } } }, "request.headers"],
        [{ provider: "0g-teetls" }, "provider"],
      ])
        expect((await failure("execute_task", { ...work(0), ...change })).field).toBe(field);

      const unfunded = await newTask();
      await scene.result("tyrpay_accept_task", unfunded.terms);
      expect((await failure("execute_task", unfunded.work(0))).message).toContain(
        "WAITING_FOR_BUYER_FUNDING",
      );

      market.files.set(
        `https://files.example/tyrpay/${hashOf(commitment)}.json`,
        JSON.stringify({ ...commitment, deadline: "1" }),
      );
      expect((await failure("execute_task", work(0))).message).toContain("does not have the hash");
      expect(market.apiCalls()).toEqual([]);
    });

    test("the upstream key goes to its own host alone, and is never published", async () => {
      const elsewhere = await market.newSeller();
      const { work } = await elsewhere.fundedTask();

      await market.tested.server.request("POST", "/api/providers/tyrpay/crud", {
        sceneId: elsewhere.scene.id,
        action: "edit",
        type: "account",
        assetId: (await elsewhere.scene.assets()).find(({ type }) => type === "tyrpay/account").id,
        fields: {
          upstream_host: "other.example",
          upstream_api_key: API_KEY,
          private_key: elsewhere.key,
          rpc_token: null,
          storage_token: "shelf-token",
          s3_secret_access_key: null,
        },
      });

      expect(
        (await elsewhere.failure("accept_task", (await elsewhere.newTask()).terms)).message,
      ).toContain("is for other.example");
      expect(await elsewhere.transactions()).toBe(1);
      expect((await elsewhere.failure("execute_task", work(0))).message).toContain(
        "is for other.example",
      );
      expect(market.apiCalls()).toEqual([]);

      const providerOptions = {
        privateOptions: { headers: { Authorization: `Bearer ${API_KEY}` } },
      };
      const { fundedTask, failure, scene } = await market.newSeller("SeventeenFields", {
        upstream_api_key: undefined,
      });
      const task = await fundedTask();

      expect((await failure("execute_task", task.work(0))).causeName).toBe("outcome_unknown");
      await scene.result("tyrpay_execute_task", { ...task.work(1), providerOptions });

      market.reply = { ...market.reply, echo: API_KEY };
      expect(
        (await failure("execute_task", { ...task.work(2), providerOptions })).message,
      ).toContain("was not stored");
      expect([...market.files.values()].join()).not.toContain(API_KEY);
    });

    test("a bundle that a verifier would refuse is not sent", async () => {
      const { scene, fundedTask, failure } = await market.newSeller();
      const [{ taskId, work }, other] = [await fundedTask(), await fundedTask()];
      const execute = async (input) => (await scene.result("tyrpay_execute_task", input)).receipt;

      const [own, foreign] = [await execute(work(0)), await execute(other.work(1))];
      market.reply = { ...market.reply, model: "small-1-dated" };
      const renamed = await execute(work(1));
      market.tested.requests.length = 0;

      for (const [receipts, words] of [
        [undefined, "have 300 tokens, and the commitment promises 500"],
        [[own, own], "An earlier receipt has its callIndex"],
        [[own, foreign], "taskContext.taskId"],
        [[own, renamed], 'does not allow "small-1-dated"'],
        [
          [{ ...own, extracted: { model: "small-1", usage: { totalTokens: 900 } } }],
          "not as tyrpay_execute_task gave it",
        ],
        [[{ ...own, rawProofURI: "memory://proof" }], "only inside the process"],
      ])
        expect((await failure("submit_proof", { taskId, receipts })).message).toContain(words);

      expect(market.sends()).toEqual([]);
    });

    test("memory:// is refused in the form and on the chain, as is storage that strangers cannot read", async () => {
      await expect(
        market.newSeller("SeventeenFields", { storage_url: "memory://here" }),
      ).rejects.toThrow("storage_url");

      const { newTask, failure, contract, address } = await market.newSeller();
      const { taskId, work } = await newTask();

      await market.chain.client.impersonateAccount({ address });
      await contract.send(address, "submitCommitment", [taskId, taskId, "memory://commitment"]);
      await contract.send(market.chain.buyer, "fund", [taskId], PRICE);

      expect(await failure("execute_task", work(0))).toMatchObject({
        message: expect.stringContaining("only inside the process"),
        suggestion: expect.stringContaining("a new task"),
      });

      market.intercept = ({ method }) =>
        method === "GET" ? new Response("Private", { status: 403 }) : undefined;
      expect((await failure("accept_task", (await newTask()).terms)).message).toContain(
        "cannot be read back",
      );
      expect(market.sends()).toEqual([]);
    });
  });
});
