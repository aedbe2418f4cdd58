import { expect, test } from "bun:test";
import { usePatchbay } from "../support/patchbay";

const patchbay = usePatchbay();

test.each([
  ["broken JSON", '{"name": "a"', 400, "The body is not valid JSON: "],
  [
    "a bare word",
    '{"name": hunter2}',
    400,
    /^The body is not valid JSON: Unexpected identifier\.$/,
  ],
  ["bytes that are not UTF-8", Buffer.from('{"name":"é"}', "latin1"), 400, "not valid UTF-8"],
  ["no body", undefined, 400, '"name" is wrong: it is required.'],
  ["an array", [], 400, "The body is wrong: expected object, received array."],
  ["a wrong type", { name: 5 }, 400, '"name" is wrong: expected string, received number.'],
  [
    "a misspelt field",
    { name: "a", parentID: "x" },
    400,
    '"parentID" is wrong: this request has no such field.',
  ],
  ["a NUL", { name: "a\0" }, 400, "it contains a NUL"],
  ["an unknown parent", { name: "a", parentId: "scn_none" }, 404, 'There is no scene "scn_none".'],
])(
  "a body with %s gets one clear message, and changes nothing",
  async (_title, body, status, words) => {
    const before = await patchbay.get("/api/scenes");
    const reply = await patchbay.send("POST", "/api/scenes", body);

    expect(reply.status).toBe(status);
    expect(reply.body.error.message).toMatch(words);
    expect(reply.body.error.retryable).toBe(false);
    expect(await patchbay.get("/api/scenes")).toEqual(before);
  },
);

test.each(["utf8", "utf16le"])(
  "a body saved as %s with a byte-order mark is read",
  async (encoding) => {
    expect(
      (await patchbay.post("/api/scenes", Buffer.from('\ufeff{"name":"Zoë"}\r\n', encoding))).name,
    ).toBe("Zoë");
  },
);

test.each([
  ["/api/nothing", 404, "There is no route GET /api/nothing."],
  ["/api/calls/call_none", 404, 'There is no call "call_none".'],
  ["/api/chats/x", 404, 'There is no chat "x".'],
  ["/api/assets/%E0%A4", 404, "There is no asset"],
  ["/api/assets/a%00", 400, "NUL"],
  ["/api/scenes?cursor=zz", 400, '"cursor" is wrong'],
  ["/api/scenes?limit=0", 400, '"limit" is wrong'],
  ["/api/scenes/x/tools?format=xml", 400, '"format" is wrong'],
  ["/api/providers/s3/browse", 400, '"sceneId" is wrong: it is required.'],
])("GET %s is %d", async (path, status, words) => {
  const reply = await patchbay.send("GET", path);

  expect([reply.status, reply.body.error.message]).toEqual([
    status,
    expect.stringContaining(words),
  ]);
});

test("a workspace cannot hold scenes", async () => {
  const workspace = await patchbay.newScene((await patchbay.newScene()).id);

  await expect(patchbay.newScene(workspace.id)).rejects.toThrow(
    "A workspace cannot contain other scenes.",
  );
});

test("a scene token is stored only as a hash, and no other token gets in", async () => {
  const { client, id } = await (await patchbay.newScene()).agent();

  expect((await client.get("/api/scenes")).items).toMatchObject([{ id }]);
  expect(await patchbay.dump()).not.toContain(client.token.slice(4));

  for (const token of [undefined, `${client.token}x`]) {
    expect((await patchbay.as(token).send("GET", "/api/scenes")).status).toBe(401);
  }
});
