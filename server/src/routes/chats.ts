import { z } from "@hono/zod-openapi";
import { createChat, followChat, getChat, postMessage } from "../chat/chats";
import { eventStream } from "./event-stream";
import { identifier, type Route, route } from "./route";
import { Chat, Message } from "./schemas/chats";
import { Id } from "./schemas/common";
import { ChatEvent } from "./schemas/events";

const EventNumber = z.coerce
  .number()
  .int()
  .min(0)
  .max(2 ** 31 - 1)
  .optional();

const StreamHeaders = z.object({ "last-event-id": EventNumber });

export const chatRoutes: Route[] = [
  route({
    name: "createChat",
    method: "post",
    path: "/api/scenes/:id/chats",
    summary: "Begin a chat",
    body: z.strictObject({ model: Id, accountId: Id.optional() }),
    response: Chat,
    handle: ({ app, caller, params, body }) => createChat(app, caller, params.id, body),
  }),

  route({
    name: "getChat",
    method: "get",
    path: "/api/chats/:id",
    summary: "Get a chat with its messages",
    response: Chat,
    handle: ({ app, caller, params }) => getChat(app, caller, params.id),
  }),

  route({
    name: "sendMessage",
    method: "post",
    path: "/api/chats/:id/messages",
    summary: "Send a message, which queues a run",
    body: z.strictObject({
      text: z.string().regex(/\S/, "it is empty"),
      assetIds: z.array(Id).max(50).optional(),
    }),
    response: Message,
    statuses: [202],
    handle({ app, caller, params, body, c }) {
      c.status(202);

      return postMessage(app, caller, params.id, body);
    },
  }),

  route({
    name: "followChat",
    method: "get",
    path: "/api/chats/:id/events",
    summary: "Follow a chat as server-sent events",
    query: z.object({ after: EventNumber }),
    headers: StreamHeaders,
    events: ChatEvent,
    async handle({ app, params, query, headers, c }) {
      const after = headers["last-event-id"] ?? query.after ?? 0;

      return eventStream(
        c,
        app.log,
        await followChat(app, identifier(app, c), params.id, after, c.req.raw.signal),
      );
    },
  }),
];
