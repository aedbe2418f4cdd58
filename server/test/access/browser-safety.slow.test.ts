import { describe, expect, test } from "bun:test";
import { startPatchbay, usePatchbay } from "../support/patchbay";
import { describeWithRedis, startRedis } from "../support/servers/redis";

const PUBLIC = "https://patchbay.example.test";

const patchbay = usePatchbay({
  env: {
    PATCHBAY_PUBLIC_URL: PUBLIC,
    PATCHBAY_EXTRA_HOSTS: "patchbay.internal",
    PATCHBAY_RATE_LIMIT: "40",
    PATCHBAY_SIGN_IN_LIMIT: "2",
    PATCHBAY_TRUSTED_PROXIES: "1",
  },
});

const statusesOf = async (count, request) =>
  (await Promise.all(Array.from({ length: count }, (_, index) => request(index)))).map(
    ({ status }) => status,
  );
const countOf = (statuses, status) => statuses.filter((each) => each === status).length;

describe("Host", () => {
  test.each([
    ["patchbay.example.test", 200],
    ["Patchbay.Internal:8080", 200],
    ["localhost:4747", 200],
    ["[::1]:4747", 200],
    ["rebound.example.test", 403],
    ["patchbay.example.test.evil.test", 403],
    ["localhost.evil.test", 403],
  ])("%s gets %d, from the API and for a page", async (host, status) => {
    for (const path of ["/api/auth/status", "/"])
      expect((await patchbay.send("GET", path, undefined, { host })).status).toBe(status);
  });

  test("a health check may use any name", async () => {
    expect((await patchbay.send("GET", "/health", undefined, { host: "balancer" })).status).toBe(
      200,
    );
  });
});

describe("Origin", () => {
  test.each([
    [{ origin: PUBLIC }, 200],
    [{ origin: "http://localhost:4747", host: "localhost:4747" }, 200],
    [{ origin: "http://localhost:3000", host: "localhost:4747" }, 403],
    [{ origin: "http://patchbay.example.test", host: "patchbay.example.test" }, 403],
    [{ origin: "https://evil.example.test" }, 403],
    [{ origin: "null" }, 403],
    [{ "sec-fetch-site": "same-site" }, 403],
  ])("a write with %j gets %d", async (headers, status) => {
    const reply = await patchbay.send("POST", "/api/scenes", { name: "A" }, headers);

    expect([reply.status, reply.headers.get("access-control-allow-origin")]).toEqual([
      status,
      null,
    ]);
  });
});

test("pages, answers and errors all carry the security headers, and the cookie is Secure", async () => {
  for (const path of ["/", "/api/auth/status", "/api/nothing", "/auth/s3/callback"]) {
    expect(Object.fromEntries((await patchbay.send("GET", path)).headers)).toMatchObject({
      "content-security-policy": expect.stringMatching(
        /^default-src 'self';.*frame-ancestors 'none'/,
      ),
      "strict-transport-security": "max-age=31536000",
      "x-content-type-options": "nosniff",
      "referrer-policy": "same-origin",
      "cache-control": "no-store",
    });
  }

  const { login } = await patchbay.invite(await patchbay.newScene());
  const { headers } = await patchbay
    .as()
    .send("POST", "/api/auth/sign-in", { ...login, session: "cookie" });

  expect(headers.getSetCookie()[0]).toMatch(/^__Secure-.*; Secure/);
});

describe("rate limits", () => {
  test("each token has its own, and a refusal says when to come back", async () => {
    const scene = await patchbay.newScene();
    const [busy, quiet] = [await scene.agent(), await scene.agent()];

    expect(countOf(await statusesOf(50, () => busy.client.send("GET", "/api/scenes")), 200)).toBe(
      40,
    );

    const { status, headers, body } = await busy.client.send("GET", "/api/scenes");
    expect([status, body.error]).toMatchObject([
      429,
      {
        code: "rate_limited",
        message: "Too many requests (PATCHBAY_RATE_LIMIT).",
        retryable: true,
      },
    ]);
    expect(Number(headers.get("retry-after"))).toBeWithin(1, 61);
    expect((await quiet.client.send("GET", "/api/scenes")).status).toBe(200);
  });

  test("wrong passwords are counted by address, so that a guesser is stopped and the person is not", async () => {
    const { login } = await patchbay.invite(await patchbay.newScene());

    // These addresses are only words in a header.
    const from = (forwarded, password) =>
      patchbay
        .as()
        .send(
          "POST",
          "/api/auth/sign-in",
          { ...login, password },
          { "x-forwarded-for": forwarded },
        );

    expect(
      countOf(
        await statusesOf(6, (index) => from(`192.0.2.${index}, 2001:db8::${index}`, "guess")),
        401,
      ),
    ).toBe(2);
    expect((await from("2001:db8::ffff", login.password)).status).toBe(429);

    for (const _ of [1, 2, 3])
      expect((await from("198.51.100.7", login.password)).status).toBe(200);

    expect(countOf(await statusesOf(25, (index) => from(`203.0.113.${index}`, "guess")), 401)).toBe(
      18,
    );
  });

  test("a reset ends a lock-out", async () => {
    const { login } = await patchbay.invite(await patchbay.newScene());
    const signIn = (password) =>
      patchbay
        .as()
        .send(
          "POST",
          "/api/auth/sign-in",
          { ...login, password },
          { "x-forwarded-for": "192.0.2.200" },
        );
    expect(countOf(await statusesOf(3, () => signIn("guess")), 429)).toBe(1);

    const { url } = await patchbay
      .as(patchbay.app.operatorToken)
      .post("/api/operator/reset-link", { email: login.email });
    await patchbay
      .as()
      .post("/api/auth/reset-password", { code: url.split("#")[1], password: "a newer password" });

    expect((await signIn("a newer password")).status).toBe(200);
  });

  test("X-Forwarded-For counts for nothing unless a proxy is declared", async () => {
    await using server = await startPatchbay({ env: { PATCHBAY_SIGN_IN_LIMIT: "2" } });
    const guess = (index) =>
      server
        .as()
        .send(
          "POST",
          "/api/auth/sign-in",
          { email: "a@example.test", password: "x" },
          { "x-forwarded-for": `192.0.2.${index}` },
        );

    expect(countOf(await statusesOf(5, guess), 401)).toBe(2);
  });
});

describeWithRedis("with Redis", () => {
  test("servers share one count, and go on counting by themselves when it is away", async () => {
    await using redis = await startRedis();
    const env = { REDIS_URL: redis.url, PATCHBAY_RATE_LIMIT: "10" };
    await using one = await startPatchbay({ env });
    await using two = await startPatchbay({ env });
    const ask = (index) => [one, two][index % 2].send("GET", "/api/auth/status");

    expect(countOf(await statusesOf(30, ask), 200)).toBe(10);

    await redis.stop();

    const statuses = await statusesOf(30, ask);
    expect([countOf(statuses, 200), countOf(statuses, 429)]).toEqual([20, 10]);
  });
});
