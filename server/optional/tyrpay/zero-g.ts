/** 0G's storage and its directory of model endpoints, through its own packages. They go to the operator's addresses. */
import { accountMemory, messageOf, PatchbayError, type ProviderSetup, quote } from "patchbay";
import { type ImportPackage, importIfInstalled } from "../_zktls/optional-package";
import { type Settings, walletKeyOf } from "./settings";
import type { StorageBackend } from "./storage-backends";

/** The part of the storage package's API (version 1.2) that is used here. */
interface StorageSdk {
  Indexer: new (url: string) => Indexer;
  MemData: new (bytes: Uint8Array) => unknown;
}

interface Indexer {
  getShardedNodes(): Promise<unknown>;
  upload(
    file: unknown,
    rpcUrl: string,
    signer: unknown,
  ): Promise<[{ rootHash: string }, Error | null]>;
  downloadToBlob(rootHash: string): Promise<[Blob, Error | null]>;
}

/** Likewise for ethers 6, which the storage package signs with. */
interface Ethers {
  JsonRpcProvider: new (url: string) => { destroy(): void };
  Wallet: new (key: string, provider: unknown) => unknown;
}

/** Likewise for the compute package, version 0.9. */
interface ComputeSdk {
  createZGComputeNetworkReadOnlyBroker(rpcUrl: string): Promise<{
    inference: {
      listService(
        offset: number,
        limit: number,
        unacknowledgedToo: boolean,
      ): Promise<ModelService[]>;
    };
  }>;
}

export interface ModelService {
  provider: string;
  url: string;
  model: string;
  verifiability: string;
  teeSignerAcknowledged: boolean;
}

const SERVICES_A_PAGE = 50;
const MOST_SERVICES = 1_000;

export class ZeroG {
  private readonly variables: Record<"ZERO_G_EVM_RPC" | "ZERO_G_INDEXER_RPC", string | undefined>;

  constructor(
    { read }: ProviderSetup,
    private readonly importPackage: ImportPackage = importIfInstalled,
  ) {
    this.variables = {
      ZERO_G_EVM_RPC: read("ZERO_G_EVM_RPC"),
      ZERO_G_INDEXER_RPC: read("ZERO_G_INDEXER_RPC"),
    };
  }

  async listServices(): Promise<ModelService[]> {
    const rpcUrl = this.require("ZERO_G_EVM_RPC");
    const sdk = await this.importPackage<ComputeSdk>("@0gfoundation/0g-compute-ts-sdk");

    return asking(async () => {
      const { inference } = await sdk.createZGComputeNetworkReadOnlyBroker(rpcUrl);
      const services: ModelService[] = [];

      // The package would filter each page, and a short one could then not be told from the last.
      for (
        let offset = 0;
        offset === services.length && offset < MOST_SERVICES;
        offset += SERVICES_A_PAGE
      )
        services.push(...(await inference.listService(offset, SERVICES_A_PAGE, true)));

      return services.filter(({ teeSignerAcknowledged }) => teeSignerAcknowledged);
    });
  }

  /** The seller's wallet pays for each upload with a transaction, so an object's address is remembered. */
  backend(settings: Settings): StorageBackend {
    const rpcUrl = this.require("ZERO_G_EVM_RPC");

    return {
      check: async () => {
        const { indexer } = await this.openStorage();
        await asking(() => indexer.getShardedNodes());
      },
      put: async (hash, json) => {
        const known = await accountMemory().get<string>(`0g ${hash}`);
        if (known) return known;

        const { indexer, MemData } = await this.openStorage();
        const { JsonRpcProvider, Wallet } = await this.importPackage<Ethers>("ethers");

        const node = new JsonRpcProvider(rpcUrl);
        const signer = new Wallet(walletKeyOf(settings), node);
        const { rootHash } = await asking(() =>
          indexer.upload(new MemData(Buffer.from(json)), rpcUrl, signer).then(valueIn),
        ).finally(() => node.destroy());

        return accountMemory().setOnce(
          `0g ${hash}`,
          `0g://storage/objects/${hash}.json?root=${rootHash}`,
        );
      },
    };
  }

  async download(uri: string): Promise<string> {
    const root = /[?&]root=(0x[\da-f]{64})(&|$)/i.exec(uri)?.[1];
    if (!root) throw new PatchbayError("bad_reply", `${quote(uri)} names no root hash.`);

    const { indexer } = await this.openStorage();

    return asking(async () => valueIn(await indexer.downloadToBlob(root)).text());
  }

  private async openStorage(): Promise<{ indexer: Indexer; MemData: StorageSdk["MemData"] }> {
    const url = this.require("ZERO_G_INDEXER_RPC");
    const { Indexer, MemData } = await this.importPackage<StorageSdk>("@0gfoundation/0g-ts-sdk");

    return { indexer: new Indexer(url), MemData };
  }

  private require(name: keyof ZeroG["variables"]): string {
    const value = this.variables[name];
    if (value) return value;

    throw new PatchbayError("not_configured", "0G is not configured on this server.", {
      suggestion: `The operator can set ${name}, and install 0G's packages.`,
    });
  }
}

function valueIn<T>([value, error]: [T, Error | null]): T {
  if (error) throw error;

  return value;
}

async function asking<T>(work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (thrown) {
    throw new PatchbayError("service_error", `0G failed: ${messageOf(thrown)}`, {
      retryable: true,
    });
  }
}
