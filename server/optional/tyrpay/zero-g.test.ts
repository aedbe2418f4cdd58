/** 0G's packages are played by objects of the shapes that their types give. No 0G service is met. */
import { expect, test } from "bun:test";
import { useMarket } from "../../test/support/chain/market";
import { ZeroG } from "./zero-g";

const VARIABLES = {
  ZERO_G_EVM_RPC: "https://0g.example",
  ZERO_G_INDEXER_RPC: "https://index.example",
};

const service = (host, more) => ({
  provider: `0x${host}`,
  url: `https://${host}.example/`,
  model: "maker/Small-1",
  verifiability: "TeeML",
  teeSignerAcknowledged: true,
  ...more,
});

const SERVICES = [
  ...Array(50).fill(service("unsigned", { teeSignerAcknowledged: false })),
  service("down"),
  service("plain", { verifiability: "" }),
  service("other", { model: "large-1" }),
  service("up"),
];

const uploads = [];

const PACKAGES = {
  "@0gfoundation/0g-compute-ts-sdk": {
    createZGComputeNetworkReadOnlyBroker: async () => ({
      inference: { listService: async (offset, limit) => SERVICES.slice(offset, offset + limit) },
    }),
  },
  "@0gfoundation/0g-ts-sdk": {
    MemData: Response,
    Indexer: class {
      getShardedNodes = async () => ({});

      async upload(file, rpcUrl, signer) {
        const blob = await file.blob();
        const rootHash = `0x${Bun.SHA256.hash(await blob.bytes(), "hex")}`;
        uploads.push({ rootHash, blob, rpcUrl, key: signer.key });

        return [{ rootHash }, null];
      }

      downloadToBlob = async (root) => [
        uploads.find(({ rootHash }) => rootHash === root).blob,
        null,
      ];
    },
  },
  ethers: {
    JsonRpcProvider: class {
      destroy() {}
    },
    Wallet: class {
      constructor(readonly key) {}
    },
  },
};

const setup = { read: (name) => VARIABLES[name] };
const market = useMarket({ zeroG: new ZeroG(setup, async (name) => PACKAGES[name]) });

test("without its addresses or its packages, 0G is not configured", async () => {
  await expect(new ZeroG({ read() {} }).listServices()).rejects.toThrow("0G is not configured");
  await expect(new ZeroG(setup).listServices()).rejects.toThrow(
    '0g-compute-ts-sdk" is not installed',
  );
});

test("discovery gives the attested endpoints of a model that answer", async () => {
  const { scene } = await market.newSeller();
  market.intercept = ({ headers }) =>
    headers.host === "down.example" ? new Response(null, { status: 503 }) : undefined;

  const endpoint = {
    host: "up.example",
    path: "/v1/proxy/chat/completions",
    method: "POST",
    model: "maker/Small-1",
    providerOptions: { providerAddress: "0xup" },
  };
  const discover = (model) => scene.result("tyrpay_discover_model_endpoint", { model });

  expect(await discover("small-1")).toMatchObject({
    ...endpoint,
    endpoints: [endpoint],
    recommended: endpoint,
    userStatus: "ENDPOINT_READY",
  });
  expect(await discover("tiny")).toMatchObject({
    endpoints: [],
    recommended: null,
    userStatus: "NO_ENDPOINT_FOUND",
  });
});

test("an object is uploaded once, paid for by the seller's wallet", async () => {
  const { scene, newTask, key, address } = await market.newSeller("SeventeenFields", {
    storage: "0g",
  });
  const { terms } = await newTask();

  await market.chain.client.setBalance({ address, value: 0n });
  expect((await scene.call("tyrpay_accept_task", terms)).error.code).toBe("balance_empty");

  await market.chain.client.setBalance({ address, value: 10n ** 18n });
  const { commitmentURI, commitmentHash } = await scene.result("tyrpay_accept_task", terms);

  expect(uploads).toMatchObject([{ rpcUrl: VARIABLES.ZERO_G_EVM_RPC, key }]);
  expect(commitmentURI).toBe(
    `0g://storage/objects/${commitmentHash}.json?root=${uploads[0].rootHash}`,
  );
});
