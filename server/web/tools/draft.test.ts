import { expect, test } from "bun:test";
import { fieldAt, firstDraft, parseExactly, readDraft, toDraft } from "./draft";
import { shapeOfInput } from "./schema";

const text = { type: "string" };

const shape = shapeOfInput({
  type: "object",
  required: ["name", "size"],
  properties: {
    count: { type: "integer", default: 5 },
    name: text,
    size: { enum: [1, "1"], default: "1" },
    loud: { type: "boolean" },
    body: { anyOf: [text, { type: "null" }] },
    at: { type: "string", format: "date-time" },
    stops: { type: "array", items: { type: "object", properties: { town: text } } },
    place: { type: "object", required: ["town"], properties: { town: text, road: text } },
    extra: { anyOf: [text, { type: "object" }] },
    accountId: { enum: ["a1", "a2"] },
  },
});

const read = (draft) => readDraft(shape, { ...firstDraft(shape), name: "n", ...draft }, true);

test("each argument gets its kind of control, the required ones first", () => {
  expect(shape.members.map(({ name, shape }) => `${name} ${shape.kind}`)).toEqual([
    ...["name text", "size choice", "count number", "loud choice", "body long", "at moment"],
    ...["stops list", "place object", "extra json", "accountId choice"],
  ]);
  expect(shapeOfInput({ oneOf: [{ properties: { a: text } }] }).kind).toBe("json");
});

test("what is left blank is not sent, but false and zero are", () => {
  const preset = { name: "n", size: "1", accountId: "a1" };

  expect(read({ count: "", place: { town: "" }, stops: [] })).toStrictEqual(preset);
  expect(read({ count: "0", loud: "false" })).toStrictEqual({ ...preset, count: 0, loud: false });
});

test.each([
  [{ name: "" }, "name", "This field is required"],
  [{ place: { road: "A1" } }, "place.town", "This field is required"],
  [{ count: "0x10" }, "count", "must be a number"],
  [{ extra: "{" }, "extra", "not valid JSON"],
])("%j is refused at its field", (draft, field, words) => {
  expect(() => read(draft)).toThrow(
    expect.objectContaining({ field, message: expect.stringContaining(words) }),
  );
});

test("a long integer keeps its digits, in a field and in JSON", () => {
  const long = "9007199254740993";

  expect(read({ count: long }).count).toBe(long);
  expect(parseExactly(`[${long}, "\\" ${long}", 0.5, 12]`)).toEqual([long, `" ${long}`, 0.5, 12]);
});

test("arguments come back from the form as they went in", () => {
  const input = {
    name: "n",
    size: 1,
    loud: false,
    body: "a\nb",
    at: "2030-01-31T12:00:00Z",
    stops: [{ town: "Ely" }],
    extra: { deep: [null] },
  };

  expect(readDraft(shape, toDraft(shape, input), true)).toEqual(input);
});

test.each([{ other: 1 }, { body: null }, { body: "" }, { size: 2 }, { stops: [] }])(
  "%j has no place in the form, and is not dropped unseen",
  (input) => {
    expect(() => toDraft(shape, input)).toThrow(`cannot show "${Object.keys(input)}"`);
  },
);

test("an error goes to the nearest field that is drawn", () => {
  const at = (path) => fieldAt(shape, { stops: [{}] }, path);

  expect(["stops[0].town", "stops[3]", "extra.deep[0]", "names"].map(at)).toEqual([
    "stops[0].town",
    "stops",
    "extra",
    "",
  ]);
});
