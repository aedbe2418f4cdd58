import { describe, expect, test } from "bun:test";
import { deleteExpiredAccess } from "../../src/access";
import {
  allow,
  CALLBACK,
  listToolsWith,
  newAccessRequest,
  postForm,
  refresh,
  register,
  signIn,
} from "../support/mcp/sign-in";
import { startPatchbay, usePatchbay } from "../support/patchbay";
import { testProvider } from "../support/providers";
import { describeWithPostgres, usePostgres } from "../support/servers/postgres";

const desk = testProvider("desk", {
  tools: (tool) => [
    tool({ name: "desk_read", description: "Reads.", readOnly: true, run: () => 1 }),
    tool({ name: "desk_write", description: "Writes.", run: () => 2 }),
  ],
});

const patchbay = usePatchbay({ providers: [desk] });

const AGE_SPENT_TOKENS = "update mcp_secrets set spent_at = spent_at - interval '2 minutes'";

const statusAtMcp = async ({ access_token }, server = patchbay) =>
  (await listToolsWith(server, access_token)).status;
const grantsOf = async (scene) => (await scene.client.get(`${scene.path}/tokens`)).items;
const preview = (request, server = patchbay) =>
  server.send("POST", "/api/consents/preview", { request });

/** A site that serves a client's metadata document. */
function publish(respond) {
  const site = Bun.serve({
    hostname: "127.0.0.1",
    port: 0,
    fetch(request) {
      published.visits++;
      const reply = respond(request.url);

      return reply instanceof Response
        ? reply
        : Response.json({ client_id: request.url, ...reply });
    },
  });
  const published = {
    id: `${site.url}client.json`,
    visits: 0,
    [Symbol.dispose]: () => site.stop(true),
  };

  return published;
}

describe("discovery", () => {
  test("a 401 from /mcp leads to the metadata of the resource, and that to the server's", async () => {
    const { status, headers } = await listToolsWith(patchbay);
    const [, address] = /^Bearer .*resource_metadata="(.+?)"/.exec(headers.get("www-authenticate"));
    const resource = await (await fetch(address)).json();

    expect(status).toBe(401);
    expect(resource).toMatchObject({
      resource: `${patchbay.url}/mcp`,
      authorization_servers: [patchbay.url],
    });
    expect(await patchbay.get("/.well-known/oauth-protected-resource")).toEqual(resource);
    expect(await patchbay.get("/.well-known/oauth-authorization-server")).toMatchObject({
      issuer: patchbay.url,
      code_challenge_methods_supported: ["S256"],
      token_endpoint_auth_methods_supported: expect.arrayContaining(["none"]),
      client_id_metadata_document_supported: true,
      authorization_response_iss_parameter_supported: true,
    });
  });

  test("a server on loopback is also the resource under the name localhost", async () => {
    const host = `localhost:${new URL(patchbay.url).port}`;
    const { resource } = await patchbay.ok(
      "GET",
      "/.well-known/oauth-protected-resource/mcp",
      undefined,
      { host },
    );
    const { request } = newAccessRequest((await register(patchbay)).client_id, { resource });

    expect(resource).toBe(`http://${host}/mcp`);
    expect(await allow(await patchbay.newScene(), request)).toContain("code=");
  });
});

describe("each client gets from its registration to a token", () => {
  const CLAUDE = "https://claude.ai/api/mcp/auth_callback";
  const CHATGPT = "https://chatgpt.com/connector_platform_oauth_redirect";
  const CURSOR = [
    "cursor://anysphere.cursor-mcp/oauth/callback",
    "https://www.cursor.com/agents/mcp/oauth/callback",
    "http://localhost:8787/callback",
  ];
  const VS_CODE = ["http://127.0.0.1:33418/", "https://vscode.dev/redirect"];

  const CLIENTS = [
    ["Claude", { redirect_uris: [CLAUDE], token_endpoint_auth_method: "none" }, [CLAUDE]],
    [
      "Claude Code",
      { redirect_uris: ["http://localhost/callback", "http://127.0.0.1/callback"] },
      ["http://localhost:51004/callback", "http://127.0.0.1:6123/callback"],
    ],
    [
      "ChatGPT",
      {
        redirect_uris: [CHATGPT],
        token_endpoint_auth_method: "private_key_jwt",
        token_endpoint_auth_methods_supported: ["none", "private_key_jwt"],
      },
      [CHATGPT],
    ],
    ["Cursor", { redirect_uris: CURSOR }, CURSOR],
    [
      "VS Code",
      {
        redirect_uris: VS_CODE,
        grant_types: [
          "authorization_code",
          "refresh_token",
          "urn:ietf:params:oauth:grant-type:device_code",
        ],
      },
      VS_CODE,
    ],
  ];

  test.each(CLIENTS)("%s, registered or by a document", async (name, rest, redirects) => {
    const description = { client_name: name, ...rest };
    const scene = await patchbay.newScene();
    using document = publish(() => description);
    const registered = await patchbay.as().send("POST", "/oauth/register", description);

    expect(registered).toMatchObject({
      status: 201,
      body: {
        token_endpoint_auth_method: "none",
        grant_types: ["authorization_code", "refresh_token"],
      },
    });

    for (const clientId of [registered.body.client_id, document.id]) {
      for (const redirect_uri of redirects) {
        const { request, formFor } = newAccessRequest(clientId, {
          redirect_uri,
          resource: `${patchbay.url}/mcp`,
        });
        const url = await allow(scene, request);

        expect(url).toStartWith(`${redirect_uri}?`);
        expect(Object.fromEntries(new URL(url).searchParams)).toMatchObject({
          state: "a state & more",
          iss: patchbay.url,
        });
        expect(
          await statusAtMcp((await postForm(patchbay, "/oauth/token", formFor(url))).body),
        ).toBe(200);
      }
    }

    expect((await grantsOf(scene)).map((grant) => grant.name)).toEqual(
      Array(redirects.length * 2).fill(name),
    );
    expect(document.visits).toBe(1);
  });

  test("one that asks for a secret must show it, in the form or in the header", async () => {
    const { client_id, client_secret } = await register(patchbay, {
      token_endpoint_auth_method: "client_secret_post",
    });
    const { request, formFor } = newAccessRequest(client_id);
    const form = formFor(await allow(await patchbay.newScene(), request));
    const basic = (secret) => ({ authorization: `Basic ${btoa(`${client_id}:${secret}`)}` });

    expect((await postForm(patchbay, "/oauth/token", form)).body.error).toBe("invalid_client");
    expect((await postForm(patchbay, "/oauth/token", form, basic("wrong"))).status).toBe(401);

    const { body } = await postForm(
      patchbay,
      "/oauth/token",
      { ...form, client_id: undefined },
      basic(client_secret),
    );
    expect((await refresh(patchbay, { client_id, ...body }, { client_secret })).status).toBe(200);
    expect(await patchbay.dump()).not.toContain(client_secret);
  });
});

describe("registration", () => {
  test.each([
    [["javascript:alert(1)"], "neither a site nor an app"],
    [["http://app.example/callback"], "needs https"],
    [["https://app.example/#here"], "fragment"],
    [["https://claude.ai@app.example/"], "user name"],
    [["/callback"], "not a URL"],
    [[], "redirect_uris"],
    [Array(11).fill(CALLBACK), "redirect_uris"],
  ])("refuses the redirects %j", async (redirect_uris, cause) => {
    expect(await patchbay.as().send("POST", "/oauth/register", { redirect_uris })).toMatchObject({
      status: 400,
      body: { error: "invalid_redirect_uri", error_description: expect.stringContaining(cause) },
    });
  });

  test("a name loses its invisible characters", async () => {
    expect((await register(patchbay, { client_name: "My\u202e\0\n app" })).client_name).toBe(
      "My app",
    );
  });

  test("those that nobody allowed are capped and then forgotten, and one that was allowed stays", async () => {
    const allowed = await signIn(await patchbay.newScene());
    const waiting = () =>
      patchbay.query("select id from mcp_clients where not was_allowed order by id desc");
    await patchbay.query(
      "insert into mcp_clients (id, name, redirect_uris) select 'cli_00' || n, 'Old', '[]' from generate_series(1, 2100) n",
    );

    const { client_id } = await register(patchbay);
    await deleteExpiredAccess(patchbay.app.db);
    expect(await waiting()).toHaveLength(2000);
    expect((await waiting())[0].id).toBe(client_id);

    await patchbay.query("update mcp_clients set created_at = now() - interval '31 days'");
    await deleteExpiredAccess(patchbay.app.db);
    expect(await waiting()).toEqual([]);
    expect((await refresh(patchbay, allowed)).status).toBe(200);
  });
});

describe("a metadata document", () => {
  const fine = { redirect_uris: [CALLBACK] };

  test.each([
    ["names another client_id", () => ({ ...fine, client_id: "https://other.example/c" })],
    ["is larger than", () => ({ ...fine, padding: "x".repeat(20_000) })],
    ["is not JSON", () => new Response("<html>")],
    ["answered 302", (url) => Response.redirect(`${url}?moved`)],
    ["does not offer", () => ({ ...fine, token_endpoint_auth_method: "client_secret_post" })],
    ["neither a site nor an app", () => ({ redirect_uris: ["javascript:alert(1)"] })],
  ])("is refused with the cause: %s", async (cause, respond) => {
    using document = publish(respond);

    expect((await preview(newAccessRequest(document.id).request)).body.error.message).toContain(
      cause,
    );
    expect(document.visits).toBe(1);
  });

  test("is not fetched for a stranger", async () => {
    using document = publish(() => fine);

    expect((await preview(newAccessRequest(document.id).request, patchbay.as())).status).toBe(401);
    expect(
      (await refresh(patchbay, { client_id: document.id, refresh_token: "guess" })).status,
    ).toBe(400);
    expect(document.visits).toBe(0);
  });
});

test("by default a document meets the outbound guard, and one address can register only so often", async () => {
  await using server = await startPatchbay({
    env: { PATCHBAY_ALLOW_HOSTS: "", PATCHBAY_SIGN_IN_LIMIT: "1" },
  });
  using document = publish(() => ({ redirect_uris: [CALLBACK] }));
  const errorFor = async (id) => (await preview(newAccessRequest(id).request, server)).body.error;

  expect((await errorFor(document.id)).message).toContain("must be https");
  expect((await errorFor(document.id.replace("http:", "https:"))).code).toBe("address_refused");
  expect(document.visits).toBe(0);

  for (let count = 0; count < 10; count++) await register(server);
  await expect(register(server)).rejects.toThrow("429");
});

describe("a request for access", () => {
  test("is the one page that a client's popup can open without losing its opener", async () => {
    const policyOf = async (path) =>
      (await patchbay.send("GET", path)).headers.get("cross-origin-opener-policy");

    expect(await policyOf("/oauth/authorize")).toBe("unsafe-none");
    expect(await policyOf("/tokens")).toBe("same-origin");
  });

  test.each([
    [{ code_challenge: "" }, "invalid_request"],
    [{ code_challenge_method: "plain" }, "invalid_request"],
    [{ response_type: "token" }, "unsupported_response_type"],
    [{ resource: "https://other.example/mcp" }, "invalid_target"],
  ])("with %j gets no code, even if allowed", async (params, error) => {
    const { request } = newAccessRequest((await register(patchbay)).client_id, params);
    const { searchParams } = new URL(await allow(await patchbay.newScene(), request));

    expect((await preview(request)).body.problem).toBeString();
    expect(Object.fromEntries(searchParams)).toEqual({
      error,
      error_description: expect.any(String),
      state: "a state & more",
      iss: patchbay.url,
    });
  });

  test.each([
    "https://app.example:8443/back",
    "https://app.example/back/more",
    "http://127.0.0.1:8787/other",
    "http://127.0.0.1:8787/callback#x",
  ])("is never answered at the unregistered %s", async (redirect_uri) => {
    const { client_id } = await register(patchbay, {
      redirect_uris: [CALLBACK, "https://app.example/back"],
    });
    const { request } = newAccessRequest(client_id, { redirect_uri });

    await expect(patchbay.post("/api/consents", { request, decision: "deny" })).rejects.toThrow(
      "not one of this client's",
    );
  });
});

describe("a code", () => {
  test.each([
    ["another verifier", async () => ({ code_verifier: "x".repeat(43) }), "invalid_grant"],
    ["another redirect", async () => ({ redirect_uri: `${CALLBACK}2` }), "invalid_grant"],
    [
      "another client",
      async () => ({ client_id: (await register(patchbay)).client_id }),
      "invalid_grant",
    ],
    ["another resource", async () => ({ resource: "https://other.example/mcp" }), "invalid_target"],
    ["a NUL", async () => ({ client_id: "a\0b" }), "invalid_request"],
    ["another grant type", async () => ({ grant_type: "password" }), "unsupported_grant_type"],
    [
      "its time passed",
      async () => void (await patchbay.query("update mcp_codes set expires_at = now()")),
      "invalid_grant",
    ],
  ])("with %s makes no grant", async (_, change, error) => {
    const scene = await patchbay.newScene();
    const { request, formFor } = newAccessRequest((await register(patchbay)).client_id);
    const form = { ...formFor(await allow(scene, request)), ...(await change()) };

    expect(await postForm(patchbay, "/oauth/token", form)).toMatchObject({
      status: 400,
      body: { error },
    });
    expect(await grantsOf(scene)).toEqual([]);
  });

  test("works once, and its return revokes the grant that it made", async () => {
    const scene = await patchbay.newScene();
    const [tokens, other] = [await signIn(scene), await signIn(scene)];

    expect((await postForm(patchbay, "/oauth/token", tokens.form)).body.error).toBe(
      "invalid_grant",
    );
    expect([await statusAtMcp(tokens), await statusAtMcp(other)]).toEqual([401, 200]);
    expect((await refresh(patchbay, tokens)).body.error).toBe("invalid_grant");
  });

  test("that returns with another verifier, client or redirect revokes nothing", async () => {
    const tokens = await signIn(await patchbay.newScene());

    for (const change of [
      { code_verifier: "x".repeat(43) },
      { client_id: (await register(patchbay)).client_id },
      { redirect_uri: `${CALLBACK}2` },
    ])
      expect((await postForm(patchbay, "/oauth/token", { ...tokens.form, ...change })).status).toBe(
        400,
      );

    expect(await statusAtMcp(tokens)).toBe(200);
  });

  test("that is redeemed twice at once leaves no active grant", async () => {
    const scene = await patchbay.newScene();
    const { request, formFor } = newAccessRequest((await register(patchbay)).client_id);
    const form = formFor(await allow(scene, request));
    await Promise.all([1, 2].map(() => postForm(patchbay, "/oauth/token", form)));

    expect(await grantsOf(scene)).toMatchObject([{ status: "revoked" }]);
  });
});

describe("a grant", () => {
  test("has the tools that the person chose, at /mcp alone, and only hashes are stored", async () => {
    const scene = await patchbay.newScene();
    await scene.connect("desk", { api_key: "k" });
    const [full, readOnly] = [await signIn(scene), await signIn(scene, { readOnly: true })];
    const toolsOf = async ({ access_token }) => (await listToolsWith(patchbay, access_token)).text;

    expect(await toolsOf(full)).toContain("desk_write");
    expect(await toolsOf(readOnly)).toContain("desk_read");
    expect(await toolsOf(readOnly)).not.toContain("desk_write");

    expect(await patchbay.as(full.access_token).send("GET", `${scene.path}/tools`)).toMatchObject({
      status: 401,
      text: expect.stringContaining("only at /mcp"),
    });
    expect(await statusAtMcp({ access_token: full.refresh_token })).toBe(401);
    expect((await refresh(patchbay, { ...full, refresh_token: full.access_token })).status).toBe(
      400,
    );
    expect((await refresh(patchbay, { ...full, client_id: readOnly.client_id })).status).toBe(400);

    const stored = await patchbay.dump();
    for (const secret of [full.access_token, full.refresh_token, full.form.code])
      expect(stored).not.toContain(secret);
  });

  test("ends when it is revoked among the scene's tokens", async () => {
    const scene = await patchbay.newScene();
    const tokens = await signIn(scene);
    await patchbay.ok("DELETE", `${scene.path}/tokens/${(await grantsOf(scene))[0].id}`);

    expect(await statusAtMcp(tokens)).toBe(401);
    expect((await refresh(patchbay, tokens)).body.error).toBe("invalid_grant");
  });

  test("ends when its person is removed, and so does a code that was not yet redeemed", async () => {
    const org = await patchbay.newScene();
    const member = await patchbay.invite(org);
    const tokens = await signIn(member.scene(org.id));
    const { request, formFor } = newAccessRequest(tokens.client_id);
    const form = formFor(await allow(member.scene(org.id), request));

    expect(await statusAtMcp(tokens)).toBe(200);
    await patchbay.ok("DELETE", `${org.path}/members/${member.person.id}`);

    expect(await statusAtMcp(tokens)).toBe(401);
    expect((await postForm(patchbay, "/oauth/token", form)).body.error).toBe("invalid_grant");
  });

  test("ends when its own client gives up the refresh token, but not the access token", async () => {
    const scene = await patchbay.newScene();
    const tokens = await signIn(scene);
    const revoke = (token, client_id = tokens.client_id) =>
      postForm(patchbay, "/oauth/revoke", { token, client_id });

    expect((await revoke("unknown")).status).toBe(200);
    await revoke(tokens.refresh_token, (await register(patchbay)).client_id);
    await revoke(tokens.access_token);
    expect(await statusAtMcp(tokens)).toBe(401);
    expect(await grantsOf(scene)).toMatchObject([{ status: "active" }]);

    await revoke(tokens.refresh_token);
    expect(await grantsOf(scene)).toMatchObject([{ status: "revoked" }]);
  });

  test("outlives an access token, and is listed as expired after its last refresh token", async () => {
    const scene = await patchbay.newScene();
    const tokens = await signIn(scene);
    const expire = (kind) =>
      patchbay.query(
        `update mcp_secrets set expires_at = now() - interval '1 second' where kind like '${kind}'`,
      );

    await expire("access");
    expect(
      (await listToolsWith(patchbay, tokens.access_token)).headers.get("www-authenticate"),
    ).toContain('error="invalid_token"');
    await deleteExpiredAccess(patchbay.app.db);
    expect(await statusAtMcp((await refresh(patchbay, tokens)).body)).toBe(200);

    await expire("%");
    await deleteExpiredAccess(patchbay.app.db);
    expect(await grantsOf(scene)).toMatchObject([{ status: "expired" }]);
    expect(await patchbay.query("select hash from mcp_secrets")).toEqual([]);
  });
});

async function refreshTwiceThenLate(one, two) {
  const scene = await one.newScene();
  const first = await signIn(scene);
  const next = async (server, tokens) => ({
    ...first,
    ...(await refresh(server, tokens).then(expectFine)),
  });

  const twins = await Promise.all([next(one, first), Bun.sleep(20).then(() => next(two, first))]);
  for (const twin of twins) expect(await statusAtMcp(twin, one)).toBe(200);

  await one.query(AGE_SPENT_TOKENS);
  const [latest] = await Promise.all([one, two, one, two].map((server) => next(server, twins[0])));
  expect(await statusAtMcp(latest, two)).toBe(200);

  expect((await refresh(two, first)).body.error).toBe("invalid_grant");
  expect(await statusAtMcp(latest, one)).toBe(401);
  expect(await grantsOf(scene)).toMatchObject([{ status: "revoked" }]);
}

function expectFine({ status, body }) {
  expect(status).toBe(200);

  return body;
}

test("one refresh token posted twice, 20 ms apart, stays signed in, and much later reuse revokes the grant", () =>
  refreshTwiceThenLate(patchbay, patchbay));

test("the two answers to a double refresh do not become two lines of tokens", async () => {
  const first = await signIn(await patchbay.newScene());
  const [kept, other] = [await refresh(patchbay, first), await refresh(patchbay, first)];

  expectFine(await refresh(patchbay, { ...first, ...kept.body }));
  await patchbay.query(AGE_SPENT_TOKENS);

  expect((await refresh(patchbay, { ...first, ...other.body })).text).toContain("used before");
});

describeWithPostgres("servers that share PostgreSQL", () => {
  const postgres = usePostgres();

  test("a double refresh holds across them, and a token is no good under another public address", async () => {
    const env = {
      ...(await postgres.newDatabase()),
      PATCHBAY_PUBLIC_URL: "https://patchbay.example",
    };
    await using one = await startPatchbay({ env });
    await using two = await startPatchbay({ env });
    await refreshTwiceThenLate(one, two);

    await using moved = await startPatchbay({
      env: { ...env, PATCHBAY_PUBLIC_URL: "https://moved.example" },
    });
    const tokens = await signIn(await one.newScene());

    expect(await statusAtMcp(tokens, moved)).toBe(401);
    expect((await refresh(moved, tokens)).body.error).toBe("invalid_grant");
  });
});
