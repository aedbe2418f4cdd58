import { createCipheriv, createDecipheriv, randomBytes } from "node:crypto";
import { type PatchbayError, setupError } from "../../lib/errors";
import { digest } from "../ids";

const FORMAT = "v1";
const NONCE_BYTES = 12;
const TAG_BYTES = 16;

/** A key's public id. It is derived from the key, so it needs no configuration. */
export function keyIdOf(key: Buffer): string {
  return digest(Buffer.concat([Buffer.from("patchbay key id:"), key])).slice(0, 12);
}

/**
 * Seals values with AES-256-GCM, as `v1.<key id>.<nonce, ciphertext and tag in base64url>`.
 * The row's id is authenticated too, so an envelope copied to another row does not open.
 */
export class Keyring {
  /** The first key encrypts. Any of them decrypts. */
  constructor(public keys: Buffer[]) {}

  get keyIds(): string[] {
    return this.keys.map(keyIdOf);
  }

  seal(rowId: string, value: unknown): string {
    const [key] = this.keys;
    const nonce = randomBytes(NONCE_BYTES);

    const cipher = createCipheriv("aes-256-gcm", key, nonce).setAAD(Buffer.from(rowId));
    const sealed = [
      nonce,
      cipher.update(JSON.stringify(value)),
      cipher.final(),
      cipher.getAuthTag(),
    ];

    return [FORMAT, keyIdOf(key), Buffer.concat(sealed).toString("base64url")].join(".");
  }

  /** `T` is whatever was sealed for this row. */
  open<T>(rowId: string, envelope: string): T {
    const [format, keyId, payload = ""] = envelope.split(".");
    const key = format === FORMAT ? this.keys.find((known) => keyIdOf(known) === keyId) : undefined;

    if (!key) throw unreadable(rowId, `this server does not have its key (${keyId})`);

    try {
      const bytes = Buffer.from(payload, "base64url");
      const decipher = createDecipheriv("aes-256-gcm", key, bytes.subarray(0, NONCE_BYTES), {
        authTagLength: TAG_BYTES,
      });
      decipher.setAAD(Buffer.from(rowId)).setAuthTag(bytes.subarray(-TAG_BYTES));

      const plain = [decipher.update(bytes.subarray(NONCE_BYTES, -TAG_BYTES)), decipher.final()];

      return JSON.parse(Buffer.concat(plain).toString());
    } catch {
      throw unreadable(rowId, "it was changed, or copied from another row");
    }
  }
}

function unreadable(rowId: string, cause: string): PatchbayError {
  return setupError(`The secret stored for ${rowId} cannot be decrypted: ${cause}.`);
}
