/** Everyone that a TyrPay seller deals with: a chain, storage, an API, a buyer and a verifier. */
import { afterAll, beforeAll, beforeEach, expect } from "bun:test";
import { keccak256, parseEther, stringToBytes, toHex } from "viem";
import { generatePrivateKey, privateKeyToAddress } from "viem/accounts";
import tyrpay from "../../../optional/tyrpay";
import { useProvider } from "../../../src/test-utils";
import { forwardTo } from "../../../src/testing/local-service";
import { startChain } from "./anvil";
import { standInProver } from "./prover";

export const PRICE = parseEther("2");
export const API_KEY = "upstream-key-0123456789";
export const TARGET = { host: "api.models.example", path: "/v1/chat/completions", method: "POST" };

export const inAnHour = () => String(Date.now() + 3_600_000);

/** `market.intercept` sees each request first. It can answer it, and `pass` gives the usual answer. */
export function useMarket(services = {}) {
  const market = { files: new Map(), reply: undefined, intercept: undefined };

  beforeAll(async () => {
    market.chain = await startChain();
  }, 120_000);
  afterAll(() => market.chain.stop());

  beforeEach(() => {
    market.intercept = undefined;
    market.reply = {
      model: "small-1",
      usage: { total_tokens: 300 },
      choices: [{ logprobs: null, message: { content: "Tide’s in" } }],
    };
  });

  function usual(request) {
    const { method, url, headers, text } = request;

    if (headers.host === "node.example") return forwardTo(market.chain.url)(request);
    if (headers.host.startsWith("127.0.0.1")) return forwardTo(url)(request);
    if (headers.host === TARGET.host)
      return headers.authorization === `Bearer ${API_KEY}`
        ? market.reply
        : new Response("No key", { status: 401 });

    if (method !== "PUT")
      return market.files.has(url) ? new Response(market.files.get(url)) : undefined;
    if (headers.authorization !== "Bearer shelf-token")
      return new Response("No token", { status: 401 });

    market.files.set(url, text);

    return new Response(null, { status: 201 });
  }

  const tested = useProvider({
    providerId: "tyrpay",
    providers: [
      tyrpay({ read: () => undefined }, { openProver: async () => standInProver, ...services }),
    ],
    service: async (request) =>
      (await market.intercept?.(request, () => usual(request))) ?? usual(request),
  });

  /** An object as a stranger gets it. Its very bytes must have the hash. */
  async function fetchObject(uri, hash) {
    const text = market.files.get(uri) ?? (await (await fetch(uri)).text());
    expect(keccak256(stringToBytes(text))).toBe(hash);

    return JSON.parse(text);
  }

  /** A new wallet with gas, on a new contract. */
  async function newSeller(contractName = "SeventeenFields", fields = {}) {
    const { chain } = market;
    const key = generatePrivateKey();
    const address = privateKeyToAddress(key);
    const contract = await chain.deploy(contractName);

    await chain.client.setBalance({ address, value: parseEther("1") });

    const scene = await tested.scene({
      private_key: key,
      rpc_url: "https://node.example",
      chain_id: chain.id,
      settlement_contract: contract.address,
      verifier_signer: chain.verifier,
      storage_url: "https://files.example/tyrpay/",
      storage_token: "shelf-token",
      upstream_host: TARGET.host,
      upstream_api_key: API_KEY,
      ...fields,
    });

    async function newTask({
      seller = address,
      deadline = inAnHour(),
      usage = 0,
      models = [],
    } = {}) {
      const taskId = toHex(crypto.getRandomValues(new Uint8Array(32)));
      await contract.send(chain.buyer, "open", [
        taskId,
        seller,
        PRICE,
        BigInt(deadline),
        BigInt(usage),
        models,
      ]);

      const terms = {
        taskId,
        ...TARGET,
        allowedModels: ["small-1", "large-1"],
        minTotalTokens: 500,
        deadline,
      };

      return {
        taskId,
        terms,
        work: (callIndex) => ({
          taskId,
          callIndex,
          declaredModel: "small-1",
          request: { ...TARGET, body: { model: "small-1", temperature: 0.5, messages: [] } },
        }),

        async fund() {
          const { commitmentURI, commitmentHash } = await contract.read(taskId);
          const commitment = await fetchObject(commitmentURI, commitmentHash);

          await contract.send(chain.buyer, "fund", [taskId], PRICE);

          return commitment;
        },

        /** It follows every hash from the chain down to the prover's own proof, and pays if it likes the replies. */
        async verify(likes = () => true) {
          const { proofBundleURI, proofBundleHash, commitmentHash, terms } =
            await contract.read(taskId);
          const bundle = await fetchObject(proofBundleURI, proofBundleHash);
          const replies = [];

          for (const {
            taskContext,
            rawProofURI,
            rawProofHash,
            callIntentHash,
          } of bundle.receipts) {
            const { reclaimProof, response } = await fetchObject(rawProofURI, rawProofHash);

            expect(taskContext).toMatchObject({
              commitmentHash,
              taskNonce: terms.taskNonce,
              chainId: "31337",
            });
            expect(reclaimProof.context.contextMessage).toContain(callIntentHash);
            replies.push(response.body);
          }

          await contract.send(chain.verifier, "decide", [
            taskId,
            replies.every(likes),
            proofBundleHash,
          ]);

          return bundle;
        },
      };
    }

    async function fundedTask(options) {
      const task = await newTask(options);
      const { commitment } = await scene.result("tyrpay_accept_task", task.terms);
      await task.fund();

      return { ...task, commitment };
    }

    return {
      key,
      address,
      contract,
      scene,
      newTask,
      fundedTask,
      transactions: () => chain.client.getTransactionCount({ address, blockTag: "pending" }),

      /** The failure of a call, as a model is told it. */
      async failure(tool, input) {
        const { result } = await scene.call(`tyrpay_${tool}`, input);
        expect(result).toMatchObject({ isError: true });

        return JSON.parse(result.content[0].text);
      },
    };
  }

  return Object.assign(market, {
    tested,
    newSeller,
    sends: () => tested.requests.filter(({ json }) => json?.method === "eth_sendRawTransaction"),
    apiCalls: () => tested.requests.filter(({ headers }) => headers.host === TARGET.host),
  });
}
