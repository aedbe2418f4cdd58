/** Large values go into the database gzipped, in base64. The zipping happens off the main thread. */
import { randomBytes } from "node:crypto";
import { promisify } from "node:util";
import { gunzip, gzip } from "node:zlib";

export async function pack(content: Uint8Array | string): Promise<string> {
  return (await promisify(gzip)(content)).toString("base64");
}

export function unpack(packed: string): Promise<Buffer> {
  return promisify(gunzip)(Buffer.from(packed, "base64"));
}

export interface Encrypted {
  /** In base64. Only this is sealed with the keyring, so key rotation need not rewrite the content. */
  key: string;
  packed: string;
}

/** A key encrypts one value only, so the nonce need not differ. */
const CIPHER = { name: "AES-GCM", iv: new Uint8Array(12) };

/** Like `pack`, and encrypted with a new random key. */
export async function packEncrypted(content: Uint8Array): Promise<Encrypted> {
  const key = randomBytes(32).toString("base64");
  const zipped = await promisify(gzip)(content);
  const encrypted = await crypto.subtle.encrypt(CIPHER, await importKey(key), zipped);

  return { key, packed: Buffer.from(encrypted).toString("base64") };
}

export async function unpackEncrypted({ key, packed }: Encrypted): Promise<Buffer> {
  const encrypted = Buffer.from(packed, "base64");

  return promisify(gunzip)(await crypto.subtle.decrypt(CIPHER, await importKey(key), encrypted));
}

function importKey(key: string): Promise<CryptoKey> {
  const bytes = Buffer.from(key, "base64");

  return crypto.subtle.importKey("raw", bytes, CIPHER.name, false, ["encrypt", "decrypt"]);
}
