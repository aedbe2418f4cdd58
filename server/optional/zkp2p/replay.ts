/** The two ways to send a captured request again. */

import { formatCount, PatchbayError } from "patchbay";
import type { Tab } from "patchbay/browser";
import { type FetchInit, networkError, replyError } from "patchbay/http";
import { isSuccess, type Send, type SiteReply, type SiteRequest } from "./exchange";

/** Its parsed form takes some fifty times as much memory. */
export const LARGEST_REPLY = 5_000_000;

/** A page's own fetch shows a redirect as the status 0. */
const SIGNED_OUT = [0, 301, 302, 303, 307, 308, 401, 403, 419, 440];

export const sendFromServer: Send = async (request) => {
  const { method, url, headers, body } = request;
  const init: FetchInit = {
    method,
    headers,
    body: method === "GET" ? undefined : body,
    redirect: "manual",
    readOnly: true,
  };

  let reply: SiteReply;

  try {
    const response = await fetch(url, init);
    reply = {
      status: response.status,
      headers: Object.fromEntries(response.headers),
      bytes: await response.bytes(),
    };
  } catch (thrown) {
    throw networkError(new URL(url).host, thrown);
  }

  return accepted(request, reply);
};

/** The browser adds its own cookies, and drops the headers that a script may not set. */
export function sendFromPage(tab: Tab): Send {
  return async (request) => {
    const { status, headers, base64 } = await tab.step("replay the request", (page) =>
      page.evaluate(async ({ method, url, headers, body }) => {
        const sent = method === "GET" ? undefined : body;
        const response = await fetch(url, {
          method,
          headers,
          body: sent,
          credentials: "include",
          redirect: "manual",
        });

        const bytes = new Uint8Array(await response.arrayBuffer());
        const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));

        return { status: response.status, headers: Object.fromEntries(response.headers), base64 };
      }, request),
    );

    return accepted(request, { status, headers, bytes: Buffer.from(base64, "base64") });
  };
}

/** An error never quotes the reply, which has not been redacted. */
function accepted({ url }: SiteRequest, reply: SiteReply): SiteReply {
  const { host } = new URL(url);

  if (reply.bytes.length > LARGEST_REPLY)
    throw new PatchbayError(
      "reply_too_large",
      `The reply of ${host} is over ${formatCount(LARGEST_REPLY)} bytes.`,
    );
  if (isSuccess(reply)) return reply;

  if (SIGNED_OUT.includes(reply.status)) {
    throw new PatchbayError(
      "credential_rejected",
      `${host} no longer takes this login: it answered ${reply.status || "with a redirect"}.`,
      {
        suggestion:
          "A person can upload a new HAR file, or sign in through zkp2p_list_transactions with signIn.",
      },
    );
  }

  const wait = reply.headers["retry-after"];

  throw replyError(host, {
    status: reply.status,
    headers: new Headers(wait ? { "retry-after": wait } : {}),
    text: "",
    json: undefined,
  });
}
