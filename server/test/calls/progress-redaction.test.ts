import { expect, test } from "bun:test";
import { Redactor } from "../../src/accounts/secrets/redactor";
import { progressSink } from "../../src/chat/run/call-events";
import { until } from "../support/wait";

const TOKEN = "tok-0123456789abcdef";

const SECRETS = {
  "one word": TOKEN,
  "several words": "my horse has a staple",
  "letters outside ASCII": "größenwahn-会議-2026",
  "several lines": "-----BEGIN THING-----\nAAAAbbbbCCCC\nddddEEEEffff\n-----END THING-----",
};

function sinkFor(secret, maxChars = 1_000) {
  const sent = [];
  const redactor = new Redactor([], new Redactor([secret]));

  return { sent, sink: progressSink(redactor, maxChars, async (text) => void sent.push(text)) };
}

async function shown(secret, pieces, maxChars) {
  const { sent, sink } = sinkFor(secret, maxChars);

  for (const piece of pieces) sink.add(piece);
  await sink.close();

  return sent.join("");
}

test.each(Object.entries(SECRETS))(
  "a secret of %s is redacted wherever progress divides it",
  async (_kind, secret) => {
    for (const spelling of [
      secret,
      JSON.stringify(secret).slice(1, -1),
      secret.replaceAll("\n", "\r\n"),
    ]) {
      const text = `before ${spelling} after`;

      for (let at = 1; at < text.length; at++)
        expect(await shown(secret, [text.slice(0, at), text.slice(at)])).toBe(
          "before [redacted] after",
        );
    }
  },
);

test("a token that is wrapped over two lines is redacted", async () => {
  expect(await shown(TOKEN, [`${TOKEN.slice(0, 10)}\n`, `${TOKEN.slice(10)} end`])).toBe(
    "[redacted] end",
  );
});

test("the limit on progress leaves no half of a secret", async () => {
  expect(await shown(TOKEN, [`key ${TOKEN.slice(0, 15)}`, TOKEN.slice(15)], 20)).toStartWith(
    "key \n[More progress",
  );
});

test("text that only began like a secret is sent as soon as that is clear", async () => {
  const { sent, sink } = sinkFor(SECRETS["several words"]);

  sink.add("see my horse ");
  await until(() => sent.join("") === "see ");

  sink.add("gallop from\n");
  await until(() => sent.join("").length > 4);

  expect(sent.join("")).toBe("see my horse gallop from\n");
  await sink.close();
});
