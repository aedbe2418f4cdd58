import { describe, expect, test } from "bun:test";
import { z } from "zod";
import { startDroppingService, startService } from "../../../test/support/service";
import { never } from "../../../test/support/wait";
import { Http } from "./http";

const clientOf = (service, options) =>
  new Http({ service: "Shop", baseUrl: `${service.url}/v2/`, ...options });
const failureOf = (promise) =>
  promise.then(
    () => "no error",
    (error) => error.toJSON(),
  );
const status = (code, body = {}, headers = {}) => Response.json(body, { status: code, headers });

describe("requests", () => {
  test("carry the base path, the credential, the query and a JSON body", async () => {
    using service = startService(() => ({ id: 7 }));
    const http = clientOf(service, { authorize: ({ headers }) => headers.set("x-key", "k") });

    const reply = await http.post("/orders", {
      query: { tag: ["a", "b c"], none: undefined, n: 0 },
      json: { item: "é" },
    });

    expect(reply).toEqual({ id: 7 });
    expect(service.requests).toMatchObject([
      {
        method: "POST",
        url: `${service.url}/v2/orders?tag=a&tag=b+c&n=0`,
        headers: { "x-key": "k", "content-type": "application/json", accept: "application/json" },
        text: '{"item":"é"}',
      },
    ]);
  });

  test("a form is encoded, and an empty reply is undefined", async () => {
    using service = startService(() => new Response(null, { status: 204 }));

    expect(await clientOf(service).put("/a", { form: { q: "a&b" } })).toBeUndefined();
    expect(service.requests[0].text).toBe("q=a%26b");
  });

  test("a path parameter stays one segment, unless it asks to keep its slashes", async () => {
    using service = startService();

    await clientOf(service).get("/items/{id}/{+file}", {
      params: { id: "../admin?x=1#", file: "a b/c%2e" },
    });

    expect(service.requests[0].path).toBe("/v2/items/..%2Fadmin%3Fx%3D1%23/a%20b/c%252e");
  });

  test.each([
    ["/items/{id}", ".."],
    ["/items/{id}", ""],
    ["/items/{+id}", "a/../../admin"],
    ["/items/../admin", "x"],
    ["/items/%2E%2e/admin", "x"],
    ["/items\\..\\admin", "x"],
    ["/items/.\t./admin", "x"],
  ])("%j with the id %j is refused before anything is sent", async (path, id) => {
    using service = startService();

    expect(await failureOf(clientOf(service).get(path, { params: { id } }))).toMatchObject({
      code: "invalid_input",
    });
    expect(service.requests).toEqual([]);
  });

  test("the credential is not sent to another origin", async () => {
    using service = startService();
    using other = startService();

    expect((await failureOf(clientOf(service).get(`${other.url}/next`))).message).toContain(
      "Refused to send the credential",
    );
    expect(other.requests).toEqual([]);
  });
});

describe("errors", () => {
  test.each([
    [400, "service_refused", false],
    [401, "credential_rejected", false],
    [403, "service_refused", false],
    [404, "service_not_found", false],
    [429, "service_rate_limited", true],
    [503, "service_error", true],
  ])("%d is %s, with the service's own words", async (code, expected, retryable) => {
    using service = startService(() => status(code, { error: { message: "Not today" } }));

    expect(await failureOf(clientOf(service).post("/a"))).toMatchObject({
      code: expected,
      retryable,
      message: `Shop answered ${code}: Not today`,
    });
  });

  test("a vendor can read a failure out of a 200", async () => {
    using service = startService(() => ({ ok: false, error: "invalid_auth" }));
    const readError = ({ json }) => (json.ok ? undefined : { code: "credential_rejected" });

    expect(await failureOf(clientOf(service, { readError }).get("/a"))).toMatchObject({
      code: "credential_rejected",
      message: "Shop answered 200: invalid_auth",
    });
  });

  test("HTML in place of JSON, and JSON of another shape, are named", async () => {
    using service = startService(({ path }) =>
      path === "/v2/page"
        ? new Response("<p>Sign in", { headers: { "content-type": "text/html" } })
        : { items: [{ id: 1 }] },
    );
    const http = clientOf(service);
    const schema = z.object({ items: z.array(z.object({ id: z.string() })) });

    expect(await failureOf(http.get("/page"))).toMatchObject({
      code: "bad_reply",
      message: expect.stringContaining("text/html"),
    });
    expect(await failureOf(http.get("/list", { schema }))).toMatchObject({
      code: "bad_reply",
      message: expect.stringContaining("items[0].id"),
    });
  });

  test("a request with a deadline of its own ends there", async () => {
    using service = startService(never);

    expect(await failureOf(clientOf(service).post("/a", { timeoutMs: 30 }))).toMatchObject({
      code: "timeout",
    });
  });
});

describe("retries", () => {
  test("a read is tried three times, and a write once", async () => {
    using service = startService(() => status(503, {}, { "retry-after": "0" }));
    const http = clientOf(service);

    for (const method of ["get", "post", "put", "patch", "delete"])
      await failureOf(http[method]("/a"));
    await failureOf(http.post("/search", { readOnly: true }));

    expect(service.requests.map(({ method }) => method).join(" ")).toBe(
      "GET GET GET POST PUT PATCH DELETE POST POST POST",
    );
  });

  test("a read whose socket drops is sent again", async () => {
    using service = startDroppingService((_line, lines) => lines.length === 1);

    expect(await clientOf(service).get("/a")).toEqual({});
  });

  test("Retry-After is obeyed", async () => {
    let closedUntil = 0;
    using service = startService(() => {
      closedUntil ||= Date.now() + 990;

      return Date.now() < closedUntil ? status(429, {}, { "retry-after": "1" }) : "open";
    });

    expect(await clientOf(service).get("/a")).toBe("open");
    expect(service.requests).toHaveLength(2);
  });

  test.each(["3600", new Date(Date.now() + 3_600_000).toUTCString()])(
    "a long Retry-After is reported, not waited for (%#)",
    async (wait) => {
      using service = startService(() => status(429, {}, { "retry-after": wait }));

      expect((await failureOf(clientOf(service).get("/a"))).suggestion).toMatch(
        /^Try again in \d{4} s\.$/,
      );
      expect(service.requests).toHaveLength(1);
    },
  );
});

describe("pages", () => {
  test("follow the Link header", async () => {
    using service = startService(({ query: { page = "1" }, url }) => {
      const link = `<${url}>; rel="prev", <${new URL(`?page=${Number(page) + 1}`, url)}>; rel="next"`;

      return status(200, page, page === "3" ? {} : { link });
    });

    expect(await Array.fromAsync(clientOf(service).pages("/a"))).toEqual(["1", "2", "3"]);
  });

  test("follow a cursor past an empty page, and keep the first query", async () => {
    const pages = {
      start: { items: [1], next: "b" },
      b: { items: [], next: "c" },
      c: { items: [2] },
    };
    using service = startService(({ query }) => pages[query.cursor ?? "start"]);

    const got = await Array.fromAsync(
      clientOf(service).pages("/a", {
        query: { q: "x" },
        next: ({ next }) => next && { cursor: next },
      }),
    );

    expect(got.flatMap(({ items }) => items)).toEqual([1, 2]);
    expect(service.requests.at(-1).query).toEqual({ q: "x", cursor: "c" });
  });

  test("a repeated cursor and a list without end are errors, not a short list", async () => {
    using service = startService(() => service.requests.length);
    const all = (options) => failureOf(Array.fromAsync(clientOf(service).pages("/a", options)));

    expect(await all({ next: () => ({ cursor: "same" }) })).toMatchObject({ code: "bad_reply" });
    expect(await all({ next: (cursor) => ({ cursor }), maxPages: 3 })).toMatchObject({
      code: "limit_reached",
    });
    expect(service.requests).toHaveLength(5);
  });
});
