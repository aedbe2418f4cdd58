import { randomBytes } from "node:crypto";

/** Ids sort by creation time, so the primary key is also the order of a list. */
export function newId(prefix: string): string {
  return `${prefix}_${Bun.randomUUIDv7().replaceAll("-", "")}`;
}

/** Sorts before every id that was created at that time or later, and after all the others. */
export function firstIdAt(prefix: string, time: number): string {
  return `${prefix}_${time.toString(16).padStart(12, "0").padEnd(32, "0")}`;
}

/** 256 random bits. The prefix lets people and secret scanners tell what it is. */
export function newSecret(prefix: string): string {
  return `${prefix}_${randomBytes(32).toString("base64url")}`;
}

/** A fast hash is enough for random secrets, which cannot be guessed from a list. */
export function digest(value: string | Buffer): string {
  return Bun.CryptoHasher.hash("sha256", value, "hex");
}
