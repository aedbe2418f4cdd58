import { Http, HttpError, PatchbayError, quote, runToEnd } from "patchbay";
import { S3Client } from "patchbay/s3";
import type { Hex } from "viem";
import { requireSetting, type Settings } from "./settings";

/** One storage backend. A write always runs to completion, and does not make the tool's outcome unknown. */
export interface StorageBackend {
  /** Checks that it is reachable, without storing anything. */
  check(): Promise<void>;
  /** Returns the object's public address. */
  put(hash: Hex, json: string): Promise<string>;
}

const service = "The storage";
const JSON_TYPE = "application/json";

function addressOf(settings: Settings, name: string): string {
  return `${requireSetting(settings, "storage_url").replace(/\/+$/, "")}/${name}`;
}

export function httpBackend(settings: Settings): StorageBackend {
  const { storage_token: token } = settings;
  const http = new Http({ service, headers: token ? { authorization: `Bearer ${token}` } : {} });

  return {
    async check(): Promise<void> {
      await http.request("HEAD", addressOf(settings, "absent.json")).catch((thrown: unknown) => {
        if (!(thrown instanceof HttpError && thrown.status === 404)) throw thrown;
      });
    },
    async put(hash, body): Promise<string> {
      const uri = addressOf(settings, `${hash}.json`);
      await runToEnd(() =>
        http.request("PUT", uri, { body, headers: { "content-type": JSON_TYPE } }),
      );

      return uri;
    },
  };
}

export function s3Backend(settings: Settings): StorageBackend {
  const bucket = requireSetting(settings, "s3_bucket");
  requireSetting(settings, "storage_url");

  const client = new S3Client({
    endpoint: settings.s3_endpoint,
    region: settings.s3_region,
    access_key_id: requireSetting(settings, "s3_access_key_id"),
    secret_access_key: requireSetting(settings, "s3_secret_access_key"),
  });

  return {
    check: async () => void (await client.list(bucket, { limit: 1 })),
    async put(hash, json): Promise<string> {
      const key = `${hash}.json`;
      await runToEnd(() =>
        client.write({ bucket, key }, new TextEncoder().encode(json), JSON_TYPE),
      );

      return addressOf(settings, key);
    },
  };
}

export async function readPublic(uri: string): Promise<string> {
  if (/^https?:\/\//i.test(uri)) return (await new Http({ service }).request("GET", uri)).text();

  throw new PatchbayError(
    "not_configured",
    `Reading ${quote(uri)} is not configured: only http, https and 0g addresses are read.`,
    {
      suggestion: "Fetch the object yourself, and give it as an argument.",
    },
  );
}
