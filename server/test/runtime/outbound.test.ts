import { afterAll, beforeEach, describe, expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { z } from "patchbay";
import { startModel } from "../support/model";
import { describeWith } from "../support/needs";
import { usePatchbay } from "../support/patchbay";
import { assetType, declare, testProvider, textResult } from "../support/providers";
import { scratchFolder } from "../support/scratch";
import { startService } from "../support/service";
import { freePort } from "../support/wait";

// Every address here is a loopback server of this file's own, and every name goes to the resolver below.
const [allowed, alsoAllowed, inner, vendor] = [1, 2, 3, 4].map(() => startService());
const services = [allowed, alsoAllowed, inner, vendor];
const portOf = ({ url }) => new URL(url).port;
const tlsPort = freePort();

let answers = [];
const lookups = [];

beforeEach(() => {
  for (const service of services) Object.assign(service, { requests: [], handle: () => ({}) });
  lookups.length = 0;
});
afterAll(() => services.map(({ stop }) => stop()));

const reading = async (response) => textResult(await (await response).text());

/** Declares no address, and fetches whatever it is told to. */
const naive = testProvider("naive", {
  assetTypes: [assetType("page")],
  getTools: () =>
    ["fixed", "fetch", "by_host", "follow_link"].map((name) =>
      declare(`naive_${name}`, {}, { readOnly: true }),
    ),
  async executeTool(_client, name, { url, host, ca }) {
    if (name === "naive_fixed") return reading(fetch(vendor.url));
    if (name === "naive_by_host") return reading(fetch(`http://${host}:${portOf(inner)}/`));
    if (name === "naive_follow_link") return reading(fetch(await (await fetch(url)).json()));

    return reading(fetch(new Request(url), ca && { tls: { ca } }));
  },
  browse: async ({ parentId }) => ({ items: await (await fetch(parentId)).json() }),
});

const keyed = testProvider("keyed", {
  api: { baseUrl: vendor.url, sendKeyAs: { header: "X-Api-Key" } },
  tools: (tool) => [
    tool({
      name: "keyed_get",
      description: "Reads.",
      readOnly: true,
      run: (_, { http }) => http.get("/start", { headers: { cookie: "c=1" } }),
    }),
    tool({
      name: "keyed_post",
      description: "Writes.",
      run: (_, { http }) => http.post("/start", { json: { a: 1 } }),
    }),
    tool({
      name: "keyed_stray",
      description: "Strays.",
      input: z.object({}),
      run: () => reading(fetch(inner.url)),
    }),
  ],
});

const patchbay = usePatchbay({
  providers: [naive, keyed],
  env: {
    PATCHBAY_ALLOW_HOSTS: [portOf(allowed), portOf(alsoAllowed), tlsPort]
      .map((port) => `127.0.0.1:${port}`)
      .join(", "),
  },
  async resolve(hostname) {
    lookups.push(hostname);

    return answers.length > 1 ? answers.shift() : answers[0];
  },
});

async function connected() {
  answers = [["127.0.0.1"]];
  const scene = await patchbay.newScene();
  for (const provider of ["naive", "keyed"])
    await scene.connect(provider, { api_key: "the-account-key" });

  return scene;
}

const REFUSED = {
  code: "address_refused",
  message: expect.stringContaining("PATCHBAY_ALLOW_HOSTS"),
};
const redirect = (status, location) => () => new Response(null, { status, headers: { location } });

describe("an address from a model", () => {
  test.each([
    "127.0.0.1",
    "127.1",
    "2130706433",
    "0x7f.0.0.1",
    "localhost",
    "LocalHost.",
    "me@127.0.0.1",
    "127.0.\t0.1",
    "%31%32%37.0.0.1",
    "inner.test",
  ])("cannot reach loopback as %j, whole or in pieces", async (host) => {
    const scene = await connected();

    expect(
      (await scene.call("naive_fetch", { url: `http://${host}:${portOf(inner)}/` })).error,
    ).toMatchObject(REFUSED);
    expect((await scene.call("naive_by_host", { host })).error).toMatchObject(REFUSED);
    expect(inner.requests).toEqual([]);
  });

  test("cannot as a number, as a browse parameter, or as a file", async () => {
    const scene = await connected();
    const file = join(scratchFolder({ "note.txt": "private" }), "note.txt");

    expect((await scene.call("naive_by_host", { host: 2130706433 })).error).toMatchObject(REFUSED);
    expect((await scene.browse("naive", { type: "page", parentId: inner.url })).error).toContain(
      "PATCHBAY_ALLOW_HOSTS",
    );
    expect((await scene.call("naive_fetch", { url: `file://${file}` })).error.code).toBe(
      "address_refused",
    );
    expect(inner.requests).toEqual([]);
  });

  test("cannot by a redirect, or by a link in the reply", async () => {
    const scene = await connected();

    allowed.handle = redirect(302, inner.url);
    expect((await scene.call("naive_fetch", { url: allowed.url })).error).toMatchObject(REFUSED);

    allowed.handle = () => inner.url;
    expect(
      (await scene.call("naive_follow_link", { url: `http://allowed.test:${portOf(allowed)}` }))
        .error,
    ).toMatchObject(REFUSED);
    expect([allowed.requests.length, inner.requests]).toEqual([2, []]);
  });

  test("reaches a listed host and port, by a name too", async () => {
    const scene = await connected();
    await scene.result("naive_fetch", { url: `http://allowed.test:${portOf(allowed)}/a?b` });

    expect(allowed.requests).toMatchObject([
      { path: "/a", headers: { host: `allowed.test:${portOf(allowed)}` } },
    ]);
  });

  test("goes to the address that was checked, and is checked anew when its name resolves otherwise", async () => {
    const scene = await connected();
    const input = { url: `http://moving.test:${portOf(allowed)}/` };
    answers = [["127.0.0.2", "127.0.0.1"], ["127.0.0.2"]];

    expect((await scene.call("naive_fetch", input)).status).toBe("succeeded");
    expect((await scene.call("naive_fetch", input)).error).toMatchObject(REFUSED);
    expect([lookups, allowed.requests.length]).toEqual([["moving.test", "moving.test"], 1]);
  });
});

describeWith("OpenSSL", Bun.which("openssl"), "a pinned connection", () => {
  test("still checks the certificate against the name", async () => {
    const folder = scratchFolder();
    await Bun.$`openssl req -x509 -newkey rsa:2048 -nodes -keyout key -out cert -subj /CN=right.test -addext subjectAltName=DNS:right.test`
      .cwd(folder)
      .quiet();
    const [key, cert] = ["key", "cert"].map((name) => readFileSync(join(folder, name), "utf8"));

    await using _server = Bun.serve({
      hostname: "127.0.0.1",
      port: tlsPort,
      tls: { key, cert },
      fetch: () => Response.json("secure"),
    });
    const scene = await connected();

    expect(
      await scene.result("naive_fetch", { url: `https://right.test:${tlsPort}`, ca: cert }),
    ).toBe("secure");
    expect(
      (await scene.call("naive_fetch", { url: `https://wrong.test:${tlsPort}`, ca: cert })).error
        .message,
    ).toContain("ALTNAME");
  });
});

describe("an address from a person", () => {
  test("is refused in the form when it is plainly private, naming the setting and the entry to add", async () => {
    const { body } = await (await connected()).crud("openaicompatible", {
      action: "create",
      fields: { base_url: "http://localhost:11434/v1" },
    });

    expect(body.error).toMatchObject({ ...REFUSED, field: "base_url" });
    expect(body.error.message).toContain("add localhost:11434 to");
  });

  test("is refused at use when its name turns out to be private: in a chat, in browsing and in a tool", async () => {
    using model = startModel(() => "Reached.");
    const scene = await connected();
    const chatId = await scene.chat({ url: model.url.replace("127.0.0.1", "models.test") });
    await scene.connect("s3", {
      endpoint: `http://storage.test:${portOf(inner)}`,
      access_key_id: "id",
      secret_access_key: "secret",
    });

    expect((await patchbay.say(chatId, "Hi")).messages.at(-1).parts[0].error).toMatchObject(
      REFUSED,
    );
    expect((await scene.browse("openaicompatible", { type: "model" })).error).toContain(
      "PATCHBAY_ALLOW_HOSTS",
    );
    expect(await scene.call("s3_put_object", { object: "b/k", content: "" })).toMatchObject({
      status: "failed",
      error: REFUSED,
    });
    expect([model.requests, inner.requests]).toEqual([[], []]);
  });
});

describe("an address from the operator's code", () => {
  test("is reached when it is declared, or is loopback in a provider that declares none", async () => {
    const scene = await connected();

    expect([
      await scene.result("keyed_get"),
      await scene.result("naive_fixed", { q: "anything" }),
    ]).toEqual([{}, {}]);
    expect((await scene.call("keyed_stray")).error).toMatchObject(REFUSED);
  });
});

describe("a redirect", () => {
  test("within the origin keeps the credential and the body", async () => {
    vendor.handle = ({ path }) => (path === "/start" ? redirect(307, "/moved")() : {});
    await (await connected()).result("keyed_post");

    expect(vendor.requests[1]).toMatchObject({
      method: "POST",
      path: "/moved",
      text: '{"a":1}',
      headers: { "x-api-key": "the-account-key" },
    });
  });

  test("to another origin carries no credential, whatever its header is called", async () => {
    vendor.handle = redirect(302, allowed.url);
    allowed.handle = redirect(302, alsoAllowed.url);
    await (await connected()).result("keyed_get");

    const onward = [...allowed.requests, ...alsoAllowed.requests];
    expect(
      onward.map(({ headers }) => [headers.accept, headers["x-api-key"], headers.cookie]),
    ).toEqual(Array(2).fill(["application/json", undefined, undefined]));
  });

  test("is not followed to another origin with a body, or with the key in its address", async () => {
    const scene = await connected();

    vendor.handle = redirect(307, allowed.url);
    expect(await scene.call("keyed_post")).toMatchObject({
      status: "failed",
      error: { message: expect.stringContaining("body would go to") },
    });

    vendor.handle = redirect(302, `${allowed.url}/?key=the-account-key`);
    expect((await scene.call("keyed_get")).error.message).toContain("a credential would go to");
    expect(allowed.requests).toEqual([]);
  });

  test("that ends a write and cannot be followed leaves the outcome unknown, and a loop ends", async () => {
    const scene = await connected();

    vendor.handle = redirect(303, inner.url);
    expect((await scene.call("keyed_post")).error.code).toBe("outcome_unknown");

    vendor.handle = redirect(302, "/start");
    expect((await scene.call("keyed_get")).error.message).toContain("too many redirects");
  });
});
