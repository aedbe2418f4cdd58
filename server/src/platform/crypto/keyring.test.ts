import { expect, test } from "bun:test";
import { randomBytes } from "node:crypto";
import { Keyring, keyIdOf } from "./keyring";

const [oldKey, newKey] = [randomBytes(32), randomBytes(32)];

test("an envelope names its key, differs every time, and opens under any key of the ring", () => {
  const [first, second] = [1, 2].map(() => new Keyring([oldKey]).seal("ast_1", { key: "é" }));

  expect(first).toStartWith(`v1.${keyIdOf(oldKey)}.`);
  expect(first).not.toBe(second);
  expect(new Keyring([newKey, oldKey]).open("ast_1", first)).toEqual({ key: "é" });
});

test("it does not open for another row, under another key, or with any byte changed or cut", () => {
  const keyring = new Keyring([oldKey]);
  const envelope = keyring.seal("ast_1", "secret");
  const [format, keyId, payload] = envelope.split(".");
  const bytes = Buffer.from(payload, "base64url");

  expect(() => keyring.open("ast_2", envelope)).toThrow("copied from another row");
  expect(() => new Keyring([newKey]).open("ast_1", envelope)).toThrow("does not have its key");

  for (const index of bytes.keys()) {
    for (const damaged of [
      Buffer.from(bytes.with(index, bytes[index] ^ 1)),
      bytes.subarray(0, index),
    ]) {
      expect(() =>
        keyring.open("ast_1", `${format}.${keyId}.${damaged.toString("base64url")}`),
      ).toThrow("it was changed");
    }
  }
});
