import { expect, test } from "bun:test";
import { REDACTED, Redactor } from "../../accounts/secrets/redactor";
import { TextBatcher } from "./text-batcher";

const SECRET = "skeleton-key-1234";

/** What has been sent after the first of the tokens, and after all of them. */
async function sentOf(first, ...rest) {
  const pieces = [];
  const batcher = new TextBatcher(new Redactor([SECRET]), async (text) => void pieces.push(text));

  batcher.add(first);
  await Bun.sleep(0);
  const early = pieces.join("");

  for (const token of rest) batcher.add(token);
  await batcher.close();

  return [early, pieces.join("")];
}

test("a plain first word is sent before the second comes", async () => {
  expect(await sentOf("Hi", " there")).toEqual(["Hi", "Hi there"]);
});

test("a secret that begins in the first word is hidden, wherever it is cut and however it is spelled", async () => {
  const spellings = [
    SECRET,
    SECRET.replace("e", "%65"),
    SECRET.replace("s", "\\u0073"),
    SECRET.replace("l", "&#108;"),
    btoa(SECRET).replace(/=+$/, ""),
  ];

  for (const text of spellings.flatMap((spelling) => [spelling, `Key${spelling}`])) {
    const whole = new Redactor([SECRET]).text(text);
    expect(whole).toContain(REDACTED);

    for (let cut = 1; cut < text.length; cut++)
      expect((await sentOf(text.slice(0, cut), text.slice(cut)))[1]).toBe(whole);
  }
});
