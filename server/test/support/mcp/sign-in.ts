import { createHash, randomBytes } from "node:crypto";

export const CALLBACK = "http://127.0.0.1:8787/callback";

export const postForm = (server, path, fields, headers) =>
  server.as().send("POST", path, queryOf(fields), {
    "content-type": "application/x-www-form-urlencoded",
    ...headers,
  });

export const register = (server, description) =>
  server.as().post("/oauth/register", {
    client_name: "Editor",
    redirect_uris: [CALLBACK],
    ...description,
  });

/** What a client sends the browser with, and the form that then redeems the code. */
export function newAccessRequest(clientId, params = {}) {
  const verifier = randomBytes(32).toString("base64url");
  const all = {
    response_type: "code",
    client_id: clientId,
    redirect_uri: CALLBACK,
    state: "a state & more",
    code_challenge: createHash("sha256").update(verifier).digest("base64url"),
    code_challenge_method: "S256",
    ...params,
  };

  return {
    request: queryOf(all),
    formFor: (url) => ({
      grant_type: "authorization_code",
      client_id: clientId,
      code: new URL(url).searchParams.get("code"),
      code_verifier: verifier,
      redirect_uri: all.redirect_uri,
      resource: all.resource,
    }),
  };
}

/** Consents as the scene's client, by the request that the consent page makes. */
export async function allow(scene, request, choices) {
  const body = { request, decision: "allow", sceneId: scene.id, ...choices };

  return (await scene.client.post("/api/consents", body)).redirectUrl;
}

/** From a new registration through to tokens. */
export async function signIn(scene, choices) {
  const { client_id } = await register(scene.client);
  const { request, formFor } = newAccessRequest(client_id);
  const form = formFor(await allow(scene, request, choices));

  return { client_id, form, ...(await postForm(scene.client, "/oauth/token", form)).body };
}

export const refresh = (server, { client_id, refresh_token }, rest) =>
  postForm(server, "/oauth/token", {
    grant_type: "refresh_token",
    client_id,
    refresh_token,
    ...rest,
  });

export const listToolsWith = (server, token) =>
  server
    .as(token)
    .send(
      "POST",
      "/mcp",
      { jsonrpc: "2.0", id: 1, method: "tools/list" },
      { "content-type": "application/json", accept: "application/json, text/event-stream" },
    );

function queryOf(fields) {
  return String(
    new URLSearchParams(Object.entries(fields).filter(([, value]) => value !== undefined)),
  );
}
