import { z } from "@hono/zod-openapi";
import { readBytes } from "../platform/request-body";
import { type Route, route } from "./route";

const CallbackParameters = z.record(z.string(), z.string());

export interface CallbackRequest {
  url: URL;
  headers: Headers;
  /** The body of a POST, as text. */
  body: string;
}

/**
 * The callback of a service that fits no standard, for a file `routes/auth-<id>.ts`. `read` finds
 * the `state` in whatever the service sends, and whatever else the provider's `oauth.exchange`
 * needs. From there on it is the shared flow, with its one-time code.
 *
 * @example
 * export default ownCallback("tides", "post", ({ body }) => {
 *   const { ref, ticket } = JSON.parse(body);
 *   return { state: ref, ticket };
 * });
 */
export function ownCallback(
  providerId: string,
  method: "get" | "post",
  read: (request: CallbackRequest) => Record<string, string> | Promise<Record<string, string>>,
): Route {
  return route({
    name: `${providerId}Callback`,
    method,
    path: `/auth/${providerId}/callback`,
    summary: `Where ${providerId} sends the browser after a sign-in`,
    auth: "anyone",
    async handle({ app, c }) {
      const body = (await readBytes(c.req.raw, app.config.limits, "bodyBytes")).toString();

      // The request is untrusted. If it cannot be read it has no `state`, which the shared flow reports.
      const params = await Promise.try(read, {
        url: new URL(c.req.url),
        headers: c.req.raw.headers,
        body,
      })
        .then((found) => CallbackParameters.parse(found))
        .catch(() => ({}));

      return c.redirect(await app.assets.receiveCallback(providerId, params), 303);
    },
  });
}
