/** A seller's account: its form, and its values once they are checked. */

import { type Asset, type ConfigFieldDefinition, hideSecret, PatchbayError } from "patchbay";
import { type LocalAccount, privateKeyToAccount } from "viem/accounts";
import { z } from "zod";
import { Address, Host } from "./protocol";

export const FORM: ConfigFieldDefinition[] = [
  {
    id: "private_key",
    label: "Wallet Key",
    description: "Use a wallet that holds little more than its gas",
    type: { kind: "secret", placeholder: "0x…" },
    required: true,
  },
  { id: "rpc_url", label: "RPC URL", type: { kind: "url" }, required: true },
  {
    id: "rpc_token",
    label: "RPC Token",
    description: "If the node wants a bearer token",
    type: { kind: "secret" },
  },
  {
    id: "chain_id",
    label: "Chain ID",
    type: { kind: "number", min: 1, integer: true },
    required: true,
  },
  {
    id: "settlement_contract",
    label: "Settlement Contract",
    type: { kind: "text", placeholder: "0x…" },
    required: true,
    destination: true,
  },
  {
    id: "first_block",
    label: "First Block",
    description: "Where the contract was deployed. Browsing stops there",
    type: { kind: "number", min: 0, integer: true },
  },
  {
    id: "verifier_signer",
    label: "Verifier's Signer",
    description: "The address that signs its reports",
    type: { kind: "text", placeholder: "0x…" },
    required: true,
  },
  {
    id: "storage",
    label: "Storage",
    type: {
      kind: "select",
      options: [
        { value: "http", label: "HTTP" },
        { value: "s3", label: "S3" },
        { value: "0g", label: "0G" },
      ],
    },
    default: "http",
  },
  {
    id: "storage_url",
    label: "Storage URL",
    description: "For HTTP and S3: the folder or bucket, as buyers and verifiers read it",
    type: { kind: "url" },
  },
  {
    id: "storage_token",
    label: "Storage Token",
    description: "For HTTP: a bearer token for PUT",
    type: { kind: "secret" },
  },
  { id: "s3_bucket", label: "S3 Bucket", type: { kind: "text" } },
  { id: "s3_access_key_id", label: "S3 Access Key ID", type: { kind: "text" } },
  { id: "s3_secret_access_key", label: "S3 Secret Access Key", type: { kind: "secret" } },
  {
    id: "s3_endpoint",
    label: "S3 Endpoint",
    description: "Leave it empty for Amazon S3",
    type: { kind: "url" },
  },
  { id: "s3_region", label: "S3 Region", type: { kind: "text", placeholder: "us-east-1" } },
  {
    id: "upstream_host",
    label: "Upstream Host",
    description: "The API whose calls you sell",
    type: { kind: "text", placeholder: "api.example.com" },
  },
  {
    id: "upstream_api_key",
    label: "Upstream API Key",
    description: "Sent as a bearer token, to that host alone",
    type: { kind: "secret" },
  },
  { id: "name", label: "Display Name", type: { kind: "text" } },
];

const Optional = z.string().optional();

const Settings = z.object({
  private_key: z.string(),
  rpc_url: z.string(),
  rpc_token: Optional,
  chain_id: z.int(),
  settlement_contract: Address,
  first_block: z.int().default(0),
  verifier_signer: Address,
  storage: z.enum(["http", "s3", "0g"]).default("http"),
  storage_url: Optional,
  storage_token: Optional,
  s3_bucket: Optional,
  s3_access_key_id: Optional,
  s3_secret_access_key: Optional,
  s3_endpoint: Optional,
  s3_region: Optional,
  upstream_host: Host.optional(),
  upstream_api_key: Optional,
});

export type Settings = z.output<typeof Settings>;

export function readSettings(fields: Asset["fields"]): Settings {
  const { data, error } = Settings.safeParse(fields);
  if (data) return data;

  throw wrongSetting(String(error.issues[0].path[0]), `is wrong. ${error.issues[0].message}`);
}

export function walletKeyOf({ private_key }: Settings): `0x${string}` {
  return `0x${private_key.replace(/^0x/i, "").toLowerCase()}`;
}

export function walletOf(settings: Settings): LocalAccount {
  const key = walletKeyOf(settings);
  hideSecret(key.slice(2));

  try {
    return privateKeyToAccount(key);
  } catch {
    // The library's error message may quote the key.
    throw wrongSetting("private_key", "is not a private key: 64 hex digits, with or without 0x.");
  }
}

export function requireSetting(settings: Settings, id: keyof Settings): string {
  if (settings[id]) return String(settings[id]);

  throw wrongSetting(id, `is empty, and the storage "${settings.storage}" needs it.`);
}

export function wrongSetting(id: string, problem: string): PatchbayError {
  const label = FORM.find((field) => field.id === id)?.label;

  return new PatchbayError("not_configured", `The account's ${label} (${id}) ${problem}`, {
    suggestion: "A person can edit the account.",
  });
}
