import { z } from "@hono/zod-openapi";
import { createChat, followChat, getChat, postMessage } from "../chat/chats";
import { authenticate, type Caller } from "../identity/callers";
import { eventStream } from "./event-stream";
import { credentialsOf, parseRequestPart } from "./request";
import { type Route, route } from "./route";
import { Chat, Message } from "./schemas/chats";
import { Id } from "./schemas/common";

const EventNumber = z.coerce
  .number()
  .int()
  .min(0)
  .max(2 ** 31 - 1)
  .optional();

const StreamHeaders = z.object({ "last-event-id": EventNumber });

export const chatRoutes: Route[] = [
  route({
    method: "post",
    path: "/api/scenes/:id/chats",
    summary: "Begin a chat",
    body: z.strictObject({ model: Id, accountId: Id.optional() }),
    response: Chat,
    handle: ({ app, caller, params, body }) => createChat(app, caller, params.id, body),
  }),

  route({
    method: "get",
    path: "/api/chats/:id",
    summary: "Get a chat with its messages",
    response: Chat,
    handle: ({ app, caller, params }) => getChat(app, caller, params.id),
  }),

  route({
    method: "post",
    path: "/api/chats/:id/messages",
    summary: "Send a message, which queues a run",
    body: z.strictObject({
      text: z.string().regex(/\S/, "it is empty"),
      assetIds: z.array(Id).max(50).optional(),
    }),
    response: Message,
    handle({ app, caller, params, body, c }) {
      c.status(202);

      return postMessage(app, caller, params.id, body);
    },
  }),

  route({
    method: "get",
    path: "/api/chats/:id/events",
    summary: "Follow a chat as server-sent events",
    query: z.object({ after: EventNumber }),
    async handle({ app, params, query, c }) {
      const after =
        parseRequestPart(StreamHeaders, c.req.header())["last-event-id"] ?? query.after ?? 0;

      const identify = async (): Promise<Caller> =>
        (await authenticate(app, credentialsOf(c))).caller;

      return eventStream(
        c,
        app.log,
        await followChat(app, identify, params.id, after, c.req.raw.signal),
      );
    },
  }),
];
