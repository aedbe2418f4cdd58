import { expect, test } from "bun:test";
import { parseEther, toHex } from "viem";
import { generatePrivateKey, privateKeyToAddress } from "viem/accounts";
import { startChain } from "../../test/support/chain/anvil";
import { inAnHour, PRICE, TARGET } from "../../test/support/chain/market";
import { startPatchbay } from "../../test/support/patchbay";
import { describeWithPostgres, usePostgres } from "../../test/support/servers/postgres";

/** A node and a store in one. The fee is told only once two have asked for it, so that both servers sign. */
function startGateway(chain) {
  const files = new Map();
  const methods = [];
  const bothSigning = Promise.withResolvers();
  const count = (name) => methods.filter((method) => method === name).length;

  const server = Bun.serve({
    hostname: "127.0.0.1",
    port: 0,
    async fetch(request) {
      const body = await request.text();

      if (request.method === "PUT") files.set(request.url, body);
      if (request.method !== "POST") return new Response(files.get(request.url));

      const { method } = JSON.parse(body);
      const reply = await fetch(chain.url, {
        method: "POST",
        headers: { "content-type": "application/json" },
        body,
      });

      methods.push(method);
      if (count("eth_maxPriorityFeePerGas") === 2) bothSigning.resolve();
      if (method === "eth_maxPriorityFeePerGas") await bothSigning.promise;

      return Response.json(await reply.json());
    },
  });

  return { url: server.url.origin, count, [Symbol.dispose]: () => server.stop(true) };
}

describeWithPostgres("tyrpay on two servers", () => {
  const postgres = usePostgres();

  test("when both have signed for one task, one transaction is sent and both report it", async () => {
    const chain = await startChain();
    using _stopping = { [Symbol.dispose]: chain.stop };
    using gateway = startGateway(chain);

    const env = { ...(await postgres.newDatabase()), PATCHBAY_ENABLE: "tyrpay" };
    await using one = await startPatchbay({ env });
    await using other = await startPatchbay({ env });

    const key = generatePrivateKey();
    const address = privateKeyToAddress(key);
    const contract = await chain.deploy("SeventeenFields");
    const taskId = toHex(1, { size: 32 });
    const deadline = inAnHour();

    await chain.client.setBalance({ address, value: parseEther("1") });
    await contract.send(chain.buyer, "open", [taskId, address, PRICE, BigInt(deadline), 0n, []]);

    const scene = await one.newScene();
    await scene.connect("tyrpay", {
      private_key: key,
      rpc_url: gateway.url,
      chain_id: chain.id,
      settlement_contract: contract.address,
      verifier_signer: chain.verifier,
      storage_url: gateway.url,
    });

    const terms = { taskId, ...TARGET, allowedModels: ["small-1"], minTotalTokens: 1, deadline };
    const [first, second] = await Promise.all(
      [scene, other.scene(scene.id)].map((each) => each.result("tyrpay_accept_task", terms)),
    );

    expect(second).toEqual(first);
    expect(await chain.client.getTransactionReceipt({ hash: first.txHash })).toMatchObject({
      status: "success",
    });
    expect(gateway.count("eth_maxPriorityFeePerGas")).toBe(2);
    expect(gateway.count("eth_sendRawTransaction")).toBe(1);
  }, 120_000);
});
