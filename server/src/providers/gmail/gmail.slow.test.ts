import { beforeAll, beforeEach, describe, expect, test } from "bun:test";
import PostalMime from "postal-mime";
import { testWithData } from "../../../test/support/needs";
import { discovery } from "../../../test/support/vendors/formats";
import { testNothingIsLeftOut, useVendor } from "../../../test/support/vendors/vendor";
import google from "../google";

const ME = "/gmail/v1/users/me";

const vendor = useVendor({
  providerId: "gmail",
  described: [discovery("gmail/gmail.v1.json")],
  scopes: google.oauth.services.gmail,
});

const LABELS = [
  { id: "INBOX", name: "INBOX", type: "system" },
  { id: "TRASH", name: "TRASH", type: "system" },
  { id: "Label_7", name: "Clients/Acme", type: "user" },
];

const headersOf = (headers) => Object.entries(headers).map(([name, value]) => ({ name, value }));
const bodyOf = (data) => ({ data: Buffer.from(data).toString("base64url"), size: data.length });
const multipart = (kind, ...parts) => ({ mimeType: `multipart/${kind}`, body: { size: 0 }, parts });

const text = (kind, data, charset = "utf-8") => ({
  mimeType: `text/${kind}`,
  headers: headersOf({ "Content-Type": `text/${kind}; charset="${charset}"` }),
  body: bodyOf(data),
});

const file = (partId, filename, mimeType) => ({
  partId,
  filename,
  mimeType,
  body: { attachmentId: `long-${partId}`, size: 4 },
});

const message = (payload, more) => ({ id: "m1", threadId: "t1", payload, ...more });

const answer = (routes) =>
  vendor.answer(
    Object.fromEntries(Object.entries(routes).map(([key, to]) => [key.replace(" ", ` ${ME}`), to])),
  );

const requestTo = (path) => vendor.requests.findLast((request) => request.path === ME + path);
const writes = () => vendor.requests.filter(({ method }) => method !== "GET");

function parse(raw) {
  expect(raw).toMatch(/^[\w-]+$/);

  return PostalMime.parse(Buffer.from(raw, "base64url"));
}

const sent = () => parse(requestTo("/messages/send").json.raw);

let scene = null;

beforeAll(async () => {
  scene = await vendor.scene();
});

beforeEach(() =>
  answer({
    "GET /labels": { labels: LABELS },
    "GET /profile": { emailAddress: "me@example.test" },
    "POST /messages/send": { id: "m2", threadId: "t1" },
    "POST /drafts": { id: "d1", message: { id: "m3", threadId: "t1" } },
  }),
);

describe("searching", () => {
  test("it fills in what the list lacks, pages, and passes over a message that has gone", async () => {
    const headers = headersOf({
      from: "=?ISO-8859-1?Q?N=FA=F1ez=2C_Zo=EB?= <z@example.test>",
      To: "me@example.test, Bo <bo@example.test>",
      Subject: "=?UTF-8?B?R3LDvMOfZQ==?= =?UTF-8?Q?_aus_Bonn?=",
    });
    const facts = {
      snippet: "It&#39;s &lt;late&gt;",
      internalDate: "1767225600000",
      labelIds: ["INBOX", "Label_7"],
    };
    answer({
      "GET /messages": { messages: [{ id: "gone" }, { id: "m1" }], nextPageToken: "p3" },
      "GET /messages/m1": message({ headers }, facts),
      "GET /messages/gone": new Response(null, { status: 404 }),
    });

    const input = { query: "is:unread", label: "clients/acme", limit: 2, cursor: "p2" };

    expect(await scene.result("gmail_search", input)).toEqual({
      messages: [
        {
          id: "m1",
          threadId: "t1",
          date: "2026-01-01T00:00:00.000Z",
          from: '"Núñez, Zoë" <z@example.test>',
          to: ["me@example.test", "Bo <bo@example.test>"],
          subject: "Grüße aus Bonn",
          labels: ["INBOX", "Clients/Acme"],
          snippet: "It's <late>",
        },
      ],
      nextCursor: "p3",
    });
    expect(requestTo("/messages").query).toEqual({
      q: "is:unread",
      labelIds: "Label_7",
      includeSpamTrash: "false",
      maxResults: "2",
      pageToken: "p2",
    });
    expect(requestTo("/messages/m1").query).toEqual({ format: "metadata" });
  });

  test("a rate limit inside a 403 fails the search, and does not just shorten it", async () => {
    const error = { message: "Slow down.", errors: [{ reason: "userRateLimitExceeded" }] };
    answer({
      "GET /messages": { messages: [{ id: "m1" }] },
      "GET /messages/m1": Response.json(
        { error },
        { status: 403, headers: { "retry-after": "60" } },
      ),
    });

    expect((await scene.call("gmail_search")).error.code).toBe("service_rate_limited");
  });

  test("the trash is searched when it is the label", async () => {
    answer({ "GET /messages": { resultSizeEstimate: 0 } });

    expect(await scene.result("gmail_search", { label: "trash" })).toEqual({ messages: [] });
    expect(requestTo("/messages").query.includeSpamTrash).toBe("true");
  });

  test("a saved filter counts its matches, and is searched by name as last edited", async () => {
    const filter = await scene.create("search_filter", { name: "Bills", query: "from:gas" });
    const messages = [{ id: "1" }, { id: "2" }];

    answer({ "GET /messages": { messages, resultSizeEstimate: 201 } });
    expect((await scene.check(filter)).preview).toEqual({ matches: 2, summary: "2 matching" });
    expect(requestTo("/messages").query).toEqual({ q: "from:gas", maxResults: "500" });

    answer({ "GET /messages": { messages, nextPageToken: "more" } });
    expect((await scene.check(filter)).preview.summary).toBe("2+ matching");

    answer({ "GET /messages": {} });
    await scene.result("gmail_search", { filter: "Bills" });
    expect(requestTo("/messages").query.q).toBe("from:gas");

    const edit = { action: "edit", type: "search_filter", assetId: filter.id };
    const fields = { query: "from:gas OR from:water" };
    await vendor
      .client()
      .scene(scene.id)
      .crud("gmail", { ...edit, fields });

    await scene.result("gmail_search", { filter: filter.id, query: "is:unread" });
    expect(requestTo("/messages").query.q).toBe("(from:gas OR from:water) (is:unread)");

    const widened = await scene.call("gmail_search", { filter: "Bills", query: "a) OR (b" });
    expect(widened.error).toMatchObject({ code: "invalid_input", field: "query" });
  });

  test.each(["filter", "label"])("an unknown %s is refused, and not ignored", async (field) => {
    const { error } = await scene.call("gmail_search", { [field]: "Nowhere" });

    expect(error).toMatchObject({ code: "invalid_input", field });
  });
});

describe("reading", () => {
  function read(payload, input) {
    answer({ "GET /messages/m1": message(payload) });

    return scene.result("gmail_get_message", { messageId: "m1", ...input });
  }

  test.each([
    ["Latin-1", "iso-8859-1", Buffer.from("Grüße", "latin1"), "Grüße"],
    ["KOI8-R", "koi8-r", Buffer.from("cdc9d2", "hex"), "мир"],
    ["Shift JIS", "Shift_JIS", Buffer.from("93fa967b", "hex"), "日本"],
    ["ISO-2022-JP, which is also valid UTF-8", "iso-2022-jp", "\x1b$BF|K\\\x1b(B", "日本"],
    ["UTF-16", "utf-16le", Buffer.from("Hi", "utf16le"), "Hi"],
    ["UTF-8 under the header that it had before", "iso-2022-jp", "日本", "日本"],
    ["an unknown charset", "x-unheard-of", Buffer.from("café", "latin1"), "café"],
    ["bytes that need base64url's own letters", "utf-8", "???>>>", "???>>>"],
  ])("a body in %s is read", async (_title, charset, bytes, expected) => {
    expect((await read(text("plain", bytes, charset))).body).toBe(expected);
  });

  test("HTML becomes text, with its links and rows and without its styles and pictures", async () => {
    const html = `<style>p{color:red}</style><h1>Your bill</h1><img src="https://t.example/p.gif">
      <table><tr><td>Gas</td><td>&euro;12</td></tr><tr><td>Tax</td><td>3</td></tr></table>
      <p><a href="https://pay.example/1">Pay</a></p><script>track()</script>`;

    expect((await read(text("html", html))).body).toBe(
      "Your bill\n\nGas €12\nTax 3\n\nPay [https://pay.example/1]",
    );
  });

  test("nested parts give one version of the text, and list every file", async () => {
    const related = multipart("related", text("html", "<b>Rich</b>"), file("0.1", "", "image/png"));
    const payload = multipart(
      "mixed",
      multipart("alternative", text("plain", "Plain\r\ntext"), related),
      file("1", "=?UTF-8?Q?M=C3=A4rz.txt?=", "text/plain"),
      text("plain", "Footer"),
    );

    expect(await read(payload)).toMatchObject({
      body: "Plain\ntext\n\nFooter",
      attachments: [
        { partId: "0.1", mimeType: "image/png", size: 4 },
        { partId: "1", filename: "März.txt", mimeType: "text/plain", size: 4 },
      ],
    });
    expect((await read(payload, { prefer: "html" })).body).toBe("Rich\n\nFooter");
  });

  test("a body that comes as an attachment is fetched, and is not listed as a file", async () => {
    answer({ "GET /messages/m1/attachments/long-0": bodyOf("A long letter") });
    const { body, attachments } = await read(multipart("mixed", file("0", "", "text/plain")));

    expect([body, attachments]).toEqual(["A long letter", undefined]);
  });

  test("a thread comes in pages", async () => {
    const messages = ["One", "Two", "Three"].map((body) => message(text("plain", body)));
    answer({ "GET /threads/t1": { id: "t1", messages } });
    const page = (page) => scene.result("gmail_get_thread", { threadId: "t1", limit: 2, page });

    expect(await page(1)).toMatchObject({
      messageCount: 3,
      nextPage: 2,
      messages: [{ body: "One" }, { body: "Two" }],
    });
    expect(await page(2)).toEqual({
      id: "t1",
      messageCount: 3,
      messages: [expect.objectContaining({ body: "Three" })],
    });
  });

  test("an attachment comes as text, as an image or as bytes", async () => {
    const { default: sharp } = await import("sharp");
    const create = { width: 2, height: 2, channels: 3, background: "red" };
    const png = await sharp({ create }).png().toBuffer();
    const files = [
      file("1", "a.csv", "application/octet-stream"),
      file("2", "b.PNG", "application/octet-stream"),
      file("3", "c.pdf", "application/pdf"),
    ];
    answer({
      "GET /messages/m1": message(multipart("mixed", ...files)),
      "GET /messages/m1/attachments/long-1": bodyOf(Buffer.from("é,1", "latin1")),
      "GET /messages/m1/attachments/long-2": bodyOf(png),
      "GET /messages/m1/attachments/long-3": bodyOf("%PDF"),
    });
    const get = (partId, more) =>
      scene.call("gmail_get_attachment", { messageId: "m1", partId, ...more });
    const json = ({ result }) => JSON.parse(result.content[0].text);

    expect(json(await get("1"))).toMatchObject({ filename: "a.csv", text: "é,1" });
    expect(json(await get("1", { encoding: "base64" })).base64).toBe("6Swx");
    expect((await get("2")).result.content[1]).toEqual({
      type: "image",
      mimeType: "image/png",
      data: png.toBase64(),
    });
    expect((await get("3")).result.content[1].resource).toMatchObject({
      mimeType: "application/pdf",
      blob: btoa("%PDF"),
    });
    expect((await get("9")).error.suggestion).toBe("Its attachments are: 1, 2, 3.");
  });

  test("a message that is nothing but a file can be opened", async () => {
    answer({ "GET /messages/m1/attachments/long-": bodyOf("<ok/>") });
    const [{ partId }] = (await read(file("", "report.xml", "application/xml"))).attachments;

    expect(await scene.result("gmail_get_attachment", { messageId: "m1", partId })).toMatchObject({
      text: "<ok/>",
    });
  });

  test("an id with ../ stays one segment of the path", async () => {
    answer({ "GET /messages/{id}": new Response(null, { status: 404 }) });
    await scene.call("gmail_get_message", { messageId: "../drafts" });

    expect(vendor.requests.map(({ path }) => path)).toEqual([`${ME}/messages/..%2Fdrafts`]);
  });
});

describe("writing", () => {
  const mail = { to: ['"Núñez, Zoë" <z@example.test>'], subject: "Grüße 会議 🎉", body: "Olá 🎉" };

  test("a subject and a name in any script arrive intact, to one recipient", async () => {
    expect(await scene.result("gmail_send_message", mail)).toEqual({
      id: "m2",
      threadId: "t1",
      to: mail.to,
      subject: mail.subject,
    });

    const { to, subject, text, headerLines } = await sent();
    expect(to).toEqual([{ name: "Núñez, Zoë", address: "z@example.test" }]);
    expect([subject, text.trim()]).toEqual([mail.subject, mail.body]);
    expect(headerLines.map(({ line }) => line).join()).toMatch(/^[\s -~]+$/);
  });

  test("copies, blind copies, HTML and files all go with it", async () => {
    await scene.result("gmail_send_message", {
      ...mail,
      cc: ["Lee, Bo <bo@example.test>"],
      bcc: ["cy@example.test"],
      html: "<b>Olá</b>",
      attachments: [
        { filename: "März.csv", content: "a,é\n" },
        { filename: "b.bin", content: "AP8K", encoding: "base64" },
      ],
    });
    const { cc, bcc, html, attachments } = await sent();

    expect([cc, bcc, html.trim()]).toEqual([
      [{ name: "Lee, Bo", address: "bo@example.test" }],
      [{ name: "", address: "cy@example.test" }],
      "<b>Olá</b>",
    ]);
    expect(attachments.map((a) => [a.filename, a.mimeType, Buffer.from(a.content)])).toEqual([
      ["März.csv", "text/csv", Buffer.from("a,é\n")],
      ["b.bin", "application/octet-stream", Buffer.from([0, 255, 10])],
    ]);
  });

  test.each([
    ["a subject with a line break", { subject: "Hi\r\nBcc: x@example.test" }, "subject"],
    ["a name with a line break", { to: ["A\nB <a@example.test>"] }, "to[0]"],
    ["two addresses in one", { to: ["a@example.test, b@example.test"] }, "to[0]"],
    ["an address in a name's place", { cc: ["a@example.test <b@example.test>"] }, "cc[0]"],
    ["a name with no address", { bcc: ["Ann"] }, "bcc[0]"],
    [
      "a file that is not base64",
      { attachments: [{ filename: "a", content: "!", encoding: "base64" }] },
      "attachments[0]",
    ],
  ])("%s is refused", async (_title, change, field) => {
    const { error } = await scene.call("gmail_send_message", { ...mail, ...change });

    expect(error).toMatchObject({ code: "invalid_input", field });
    expect(vendor.requests).toEqual([]);
  });

  function answerDraft(more) {
    const headers = headersOf({ To: "Zoe <Z@example.test>", Subject: "Plan", ...more });

    answer({
      "GET /drafts/d1": { id: "d1", message: { id: "m3", payload: { headers } } },
      "POST /drafts/send": { id: "m4", threadId: "t1" },
    });
  }

  const approved = { recipients: mail.to, subject: "Plan" };

  test.each([
    ["recipients", { Bcc: "eve@example.test" }, "eve@example.test, z@example.test"],
    ["subject", { Subject: "Wages" }, "Wages"],
  ])(
    "a draft is not sent when it differs in its %s from what was approved",
    async (field, headers, fact) => {
      answerDraft(headers);

      const { error } = await scene.call("gmail_send_draft", { draftId: "d1", ...approved });

      expect(error).toMatchObject({ field, message: expect.stringContaining(fact) });
      expect(writes()).toEqual([]);
    },
  );

  test("a draft is saved, and later sent", async () => {
    answerDraft();

    const { draftId } = await scene.result("gmail_create_draft", mail);
    expect((await parse(requestTo("/drafts").json.message.raw)).subject).toBe(mail.subject);

    expect(await scene.result("gmail_send_draft", { draftId, ...approved })).toEqual({
      id: "m4",
      threadId: "t1",
    });
    expect(requestTo("/drafts/send").json).toEqual({ id: "d1" });
  });
});

describe("replying", () => {
  function reply(change, input, { tool = "gmail_send_reply", labelIds } = {}) {
    const headers = headersOf({
      From: "Ann <ann@example.test>",
      To: "Me <ME@example.test>, =?UTF-8?Q?Lee=2C_Bo?= <bo@example.test>",
      Cc: "Team: cy@example.test, ann@example.test;",
      Subject: "=?UTF-8?Q?Caf=C3=A9?=",
      "Message-Id": "<2@example.test>",
      References: "<0@example.test>\r\n <1@example.test>",
      ...change,
    });
    answer({ "GET /messages/m1": message({ headers }, { labelIds }) });

    return scene.call(tool, { messageId: "m1", body: "Yes", ...input });
  }

  async function recipients() {
    const { to, cc = [] } = await sent();

    return [to, cc].map((list) => list.map(({ address }) => address.split("@")[0]).join());
  }

  test("a reply has all that it needs to join its thread, and goes to the sender alone", async () => {
    await reply();

    expect(requestTo("/messages/send").json.threadId).toBe("t1");
    expect(await sent()).toMatchObject({
      subject: "Re: Café",
      inReplyTo: "<2@example.test>",
      references: "<0@example.test> <1@example.test> <2@example.test>",
    });
    expect(await recipients()).toEqual(["ann", ""]);
  });

  test.each([
    ["Reply-To wins", { "Reply-To": "list@example.test" }, {}, ["list", ""]],
    ["to wins", { "Reply-To": "list@example.test" }, { to: ["di@example.test"] }, ["di", ""]],
    ["all are copied once, but not oneself", {}, { replyAll: true }, ["ann", "bo,cy"]],
  ])("%s", async (_title, headers, input, expected) => {
    await reply(headers, input);

    expect(await recipients()).toEqual(expected);
  });

  test("an answer to one's own message goes to those whom it went to", async () => {
    const own = { From: "alias@example.test", To: "bo@example.test", Cc: "alias@example.test" };
    await reply(own, { replyAll: true }, { labelIds: ["SENT"] });

    expect(await recipients()).toEqual(["bo", ""]);
  });

  test("a line break hidden in the original's headers adds no header to the reply", async () => {
    const hidden = "=?UTF-8?Q?Hi=0D=0ABcc:_x@example.test?=";
    await reply({ Subject: hidden, From: `${hidden} <ann@example.test>` });

    expect((await sent()).bcc).toBeUndefined();
    expect(await recipients()).toEqual(["ann", ""]);
  });

  test("with nobody to answer, nothing is sent", async () => {
    expect((await reply({ From: "" })).error.field).toBe("to");
    expect(writes()).toEqual([]);
  });

  test("a drafted reply is in the thread, with one Re:", async () => {
    await reply({ Subject: "RE: Plans" }, {}, { tool: "gmail_draft_reply" });
    const { threadId, raw } = requestTo("/drafts").json.message;

    expect([threadId, (await parse(raw)).subject]).toEqual(["t1", "RE: Plans"]);
    expect(writes()).toHaveLength(1);
  });
});

describe("sorting", () => {
  test("labels are listed and created", async () => {
    answer({ "POST /labels": { id: "Label_8", name: "Tax" } });

    expect(await scene.result("gmail_list_labels")).toEqual({ labels: LABELS });
    expect(await scene.result("gmail_create_label", { name: "Tax" })).toEqual({
      id: "Label_8",
      name: "Tax",
    });
    expect(requestTo("/labels").json).toEqual({ name: "Tax" });
  });

  test("messages and threads are labelled by name or id", async () => {
    answer({
      "POST /messages/batchModify": new Response(null, { status: 204 }),
      "POST /threads/t1/modify": { id: "t1" },
    });
    const change = { add: ["Clients/Acme"], remove: ["INBOX"] };
    const ids = { addLabelIds: ["Label_7"], removeLabelIds: ["INBOX"] };

    for (const target of [{ messageIds: ["m1", "m2"] }, { threadId: "t1" }]) {
      expect(await scene.result("gmail_label_messages", { ...target, ...change })).toEqual({
        added: change.add,
        removed: change.remove,
      });
    }

    expect(writes().map(({ json }) => json)).toEqual([{ ids: ["m1", "m2"], ...ids }, ids]);
  });

  test.each([
    [{ threadId: "t1", add: ["trash"] }, "cannot be added"],
    [{ threadId: "t1", add: ["INBOX", "Nowhere"] }, 'no label "Nowhere"'],
    [{ threadId: "t1" }, "Give add or remove"],
    [{ threadId: "t1", messageIds: ["m1"], add: ["INBOX"] }, "Give messageIds or threadId"],
  ])("labelling with %j is refused", async (input, words) => {
    expect((await scene.call("gmail_label_messages", input)).error.message).toContain(words);
    expect(writes()).toEqual([]);
  });

  test.each([
    ["gmail_trash_message", "trash", true],
    ["gmail_restore_message", "untrash", false],
  ])("%s moves a message", async (tool, verb, trashed) => {
    answer({ [`POST /messages/m1/${verb}`]: { id: "m1" } });

    expect(await scene.result(tool, { messageId: "m1" })).toEqual({ id: "m1", trashed });
  });
});

test("labels are browsed, and a pinned one shows its counts", async () => {
  answer({ "GET /labels/Label_7": { messagesTotal: 9, messagesUnread: 2 } });

  const { items } = await scene.browse("label");
  expect(items.map(({ id }) => id)).toEqual(["Label_7", "INBOX", "TRASH"]);

  expect((await scene.check(await scene.pin(items[0]))).display.card.body).toBe("2 unread of 9");
});

test("the account's check names the mailbox", async () => {
  const account = (await scene.assets()).find(({ type }) => type === "gmail/account");

  expect((await scene.check(account)).health.reason).toBe("Connected as me@example.test");
});

test("only what sends or discards waits for approval", async () => {
  const waiting = (await scene.tools()).items.filter((tool) => tool.requiresApproval);

  expect(waiting.map(({ name }) => name).sort()).toEqual([
    "gmail_send_draft",
    "gmail_send_message",
    "gmail_send_reply",
    "gmail_trash_message",
  ]);
});

testWithData("a wrong path, a wrong field and a deletion for good all fail", () => {
  const violations = (method, path, rest) =>
    vendor.violations(`${method} https://gmail.googleapis.com${ME}${path}`, rest).join();

  expect(violations("GET", "/mails")).toContain("no such operation");
  expect(violations("POST", "/messages/send", { json: { mime: "" } })).toContain(
    "body/mime is not",
  );
  expect(violations("DELETE", "/messages/m1")).toContain("scopes do not allow");
});

testNothingIsLeftOut(vendor);
