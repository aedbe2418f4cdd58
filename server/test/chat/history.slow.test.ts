import { beforeEach, describe, expect, test } from "bun:test";
import { toolContent } from "patchbay";
import sharp from "sharp";
import { DOT, noise, plainImage } from "../support/images";
import { startModel } from "../support/model";
import { usePatchbay } from "../support/patchbay";
import {
  errorIn,
  makeWorkshop,
  modelCalling,
  resultsIn,
} from "../support/sample-providers/workshop";

const shop = makeWorkshop();
beforeEach(shop.reset);

const patchbay = usePatchbay({ providers: [shop.provider] });

const lengthOf = ({ messages }) => JSON.stringify(messages.slice(1)).length;
const read = { calls: [["shop_read", {}]] };

describe("a long history", () => {
  const small = usePatchbay({
    providers: [shop.provider],
    env: { PATCHBAY_MAX_HISTORY_CHARS: "20000" },
  });

  test("within one turn keeps the person's message and the newest steps, and the step limit still counts them all", async () => {
    using model = startModel(() => read);
    shop.work.read = () => "x".repeat(3_000);
    const { chatId } = await shop.open(small, model);

    expect(errorIn(await small.say(chatId, "The task")).code).toBe("limit_reached");
    expect(model.requests).toHaveLength(50);
    expect(model.requests.filter(({ messages }) => messages[1].content !== "The task")).toEqual([]);
    expect(Math.max(...model.requests.map(lengthOf))).toBeLessThan(22_000);
  });

  test("of one step with more results than fit gives each a share", async () => {
    using model = modelCalling("shop_read", "shop_read", "shop_read");
    shop.work.read = () => "x".repeat(25_000);
    await small.say((await shop.open(small, model)).chatId, "Go");

    expect(lengthOf(model.requests[1])).toBeLessThan(21_000);
    expect(model.requests[1].results.map(({ content }) => content)).toEqual(
      Array(3).fill(expect.stringMatching(/^x{6000}.*\n\n\[Cut: .* call_/)),
    );
  });

  test("that a model refuses is cut until it fits, and comes back whole for another model", async () => {
    const tooLong = () =>
      Response.json(
        { error: { message: "Too many tokens.", code: "context_length_exceeded" } },
        { status: 400 },
      );
    using model = startModel((request) =>
      request.model === "scripted" && lengthOf(request) > 5_000 ? tooLong() : "Noted",
    );
    const { chatId, path } = await shop.open(patchbay, model);
    const say = (turn, length = 1_000) => patchbay.say(chatId, `${turn} ${"x".repeat(length)}`);

    for (let turn = 1; turn <= 8; turn++)
      expect((await say(turn)).messages.at(-1).text).toBe("Noted");
    expect(errorIn(await say(9, 6_000)).code).toBe("context_too_long");
    expect((await say(10)).messages.at(-1).text).toBe("Noted");

    await patchbay.ok("PATCH", path, { model: "openaicompatible/larger" });
    await say(11);
    expect(model.requests.at(-1).messages[1].content).toStartWith("1 x");
  });

  test("never holds a message that could not be sent", async () => {
    using model = startModel(() => "Hello");
    const { path } = await shop.open(small, model);
    const { body } = await small.send("POST", `${path}/messages`, { text: "x".repeat(20_001) });

    expect(body.error.message).toContain("PATCHBAY_MAX_HISTORY_CHARS");
  });
});

describe("what a vendor refuses does not break the chat", () => {
  const refusing = (word, answer) =>
    startModel((request) =>
      JSON.stringify(request.messages).includes(word)
        ? Response.json({ error: { message: "Not accepted" } }, { status: 400 })
        : answer(request),
    );

  test("a model that takes no images answers without them, and is not sent them again", async () => {
    using model = refusing("image_url", ({ last }) => (last.content === "Look" ? read : "Hello"));
    shop.work.read = () => toolContent({ type: "image", mimeType: "image/png", data: DOT });
    const { chatId, path } = await shop.open(patchbay, model);

    expect((await patchbay.say(chatId, "Look")).messages.at(-1).text).toBe("Hello");
    await patchbay.say(chatId, "Again");

    expect(model.requests).toHaveLength(4);
    expect(model.requests[2].results[0].content).toContain("the model did not take it");
    await patchbay.events(`${path}/events`, ({ text }) => text?.includes("answered without them"));
  });

  test("a refused turn is left out from the next one on, and its write still shows as done", async () => {
    using model = refusing("BADWORD", ({ last }) =>
      last.content === "Write" ? { calls: [["shop_write", {}]] } : "Hello",
    );
    shop.work.write = () => "BADWORD";
    const { chatId } = await shop.open(patchbay, model);
    const endOf = async (text) =>
      (await patchbay.say(chatId, text)).messages
        .at(-1)
        .parts.map(({ text, error }) => text ?? error.code);

    expect(
      [await endOf("Write"), await endOf("Hi"), await endOf("BADWORD"), await endOf("Hi")].flat(),
    ).toEqual(["service_refused", "Hello", "service_refused", "Hello"]);
    expect(model.requests.at(-1).messages.find(({ role }) => role === "tool").content).toStartWith(
      "The call succeeded.",
    );
  });

  test("a refusal that has passed costs nothing of the history", async () => {
    using model = startModel(() =>
      model.requests.length === 1 ? new Response("No", { status: 400 }) : "Hello",
    );
    const { chatId } = await shop.open(patchbay, model);
    await patchbay.say(chatId, "The task");
    await patchbay.say(chatId, "Try again");

    expect(model.requests[1].messages[1].content).toBe("The task");
  });

  test("a tool name that the model made up goes back in a legal form", async () => {
    using model = refusing('"name":"no.such tool"', ({ last }) =>
      last.role === "tool" ? "Sorry" : { calls: [["no.such tool", {}]] },
    );

    expect(
      (await patchbay.say((await shop.open(patchbay, model)).chatId, "Go")).messages.at(-1).text,
    ).toBe("Sorry");
  });
});

describe("images", () => {
  const imagesIn = ({ messages }) =>
    messages
      .flatMap(({ content }) => (Array.isArray(content) ? content : []))
      .flatMap(({ image_url }) =>
        image_url ? [Buffer.from(image_url.url.split(",")[1], "base64")] : [],
      );

  const returning = (...images) =>
    Object.assign(shop.work, {
      read: () =>
        toolContent(
          ...images.map((bytes) => ({
            type: "image",
            mimeType: "image/png",
            data: bytes.toString("base64"),
          })),
        ),
    });

  test("a tool's PNG of 25 MB reaches the model smaller, and the next message works", async () => {
    using model = modelCalling("shop_read");
    const png = await noise(3_400, 2_600).png({ compressionLevel: 0 }).toBuffer();
    returning(png);
    const { chatId } = await shop.open(patchbay, model);

    await patchbay.say(chatId, "Look");
    const [sent] = imagesIn(model.requests[1]);

    expect(png.length).toBeGreaterThan(25 * 1024 * 1024);
    expect(sent.length).toBeLessThan(3_750_000);
    expect(await sharp(sent).metadata()).toMatchObject({ width: 2_000, height: 1_529 });
    expect((await patchbay.say(chatId, "Again")).messages.at(-1).text).toBe("Hello");
  });

  test("one that is broken becomes a note, and one under a wrong type gets its true one", async () => {
    using model = modelCalling("shop_read");
    const [png, jpeg] = [
      await noise(99, 99).png().toBuffer(),
      await plainImage(9, 9).jpeg().toBuffer(),
    ];
    returning(png.subarray(0, png.length / 2), jpeg);

    const chat = await patchbay.say((await shop.open(patchbay, model)).chatId, "Look");

    expect(resultsIn(chat)).toEqual([expect.stringContaining("It is not a complete PNG")]);
    expect(chat.messages[2].parts[0].result.content[1]).toEqual({
      type: "image",
      mimeType: "image/jpeg",
      data: jpeg.toString("base64"),
    });
  });

  test("those of one result share the limit, and past 20 they are counted", async () => {
    const { scene } = await shop.open(patchbay);
    const sizesOf = ({ result }) =>
      result.content.map(({ data, text }) => text ?? Buffer.byteLength(data, "base64"));

    returning(...Array(3).fill(await noise(900, 900).png().toBuffer()));
    const [a, b, c] = sizesOf(await scene.call("shop_read"));
    expect(a + b + c).toBeLessThanOrEqual(3_750_000);

    returning(...Array(22).fill(Buffer.from(DOT, "base64")));
    expect(sizesOf(await scene.call("shop_read")).slice(20)).toEqual([
      "[Only the first 20 of 22 images were kept.]",
    ]);
  });

  test("only the newest 20 are sent", async () => {
    using model = modelCalling("shop_read", "shop_read");
    returning(...Array(15).fill(Buffer.from(DOT, "base64")));
    await patchbay.say((await shop.open(patchbay, model)).chatId, "Look");

    expect(imagesIn(model.requests[1])).toHaveLength(20);
    expect(model.requests[1].results[0].content).toContain("An earlier image was left out");
  });

  test("a person's photo is turned upright, loses its metadata, and belongs to one chat", async () => {
    using model = startModel(() => "A photo");
    const [{ chatId, path }, other] = [
      await shop.open(patchbay, model),
      await shop.open(patchbay, model),
    ];
    const photo = await plainImage(4_000, 3_000).withMetadata({ orientation: 6 }).jpeg().toBuffer();

    const { id } = await patchbay.ok("POST", `${path}/images`, photo);
    await patchbay.post(`${path}/messages`, { text: "", imageIds: [id] });
    await patchbay.chatWhen(chatId, "idle");

    const { width, height, exif } = await sharp(imagesIn(model.requests[0])[0]).metadata();
    expect([width, height, exif]).toEqual([1_500, 2_000, undefined]);
    expect((await patchbay.send("GET", `${path}/images/${id}`)).headers.get("content-type")).toBe(
      "image/jpeg",
    );

    expect((await patchbay.send("GET", `${other.path}/images/${id}`)).status).toBe(404);
    expect(
      (await patchbay.send("POST", `${other.path}/messages`, { text: "Hi", imageIds: [id] }))
        .status,
    ).toBe(404);
  });

  test.each([
    ["a CMYK JPEG", (image) => image.toColourspace("cmyk").jpeg(), "jpeg"],
    ["a 16-bit PNG", (image) => image.toColourspace("rgb16").png(), "png"],
    ["a GIF", (image) => image.gif(), "png"],
    ["an AVIF", (image) => image.avif(), "jpeg"],
    ["a TIFF", (image) => image.tiff(), "jpeg"],
    ["a WebP", (image) => image.webp(), "webp"],
  ])("%s is stored in a form that every model takes", async (_title, encode, format) => {
    using model = startModel(() => "Hello");
    const { path } = await shop.open(patchbay, model);

    const { id } = await patchbay.post(
      `${path}/images`,
      await encode(plainImage(40, 30)).toBuffer(),
    );
    const stored = await fetch(`${patchbay.url}${path}/images/${id}`, {
      headers: { authorization: `Bearer ${patchbay.token}` },
    });

    expect(await sharp(await stored.bytes()).metadata()).toMatchObject({
      format,
      width: 40,
      space: "srgb",
      depth: "uchar",
    });
  });

  test.each([
    ["nothing", () => Buffer.alloc(0), "not a complete PNG"],
    [
      "an SVG",
      () => Buffer.from('<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>'),
      "not a complete PNG",
    ],
    ["too many pixels", () => plainImage(11_000, 11_000).png().toBuffer(), "100,000,000 pixels"],
  ])("an upload of %s is refused with the cause", async (_title, make, words) => {
    using model = startModel(() => "Hello");
    const { path } = await shop.open(patchbay, model);

    expect(
      (await patchbay.send("POST", `${path}/images`, await make())).body.error.message,
    ).toContain(words);
  });
});
