import { z } from "@hono/zod-openapi";
import { MAX_IMAGES } from "../../platform/images";
import { readBytes } from "../../platform/request-body";
import { eventStream } from "../event-stream";
import { callerCheck, type Route, route } from "../route";
import { Chat, ChatImage, ChatSummary, Message } from "../schemas/chats";
import {
  Id,
  IdempotencyHeader,
  imageResponse,
  listOf,
  PageQuery,
  storableText,
} from "../schemas/common";
import { ChatEvent } from "../schemas/events";

const EventNumber = z.coerce
  .number()
  .int()
  .min(0)
  .max(2 ** 31 - 1)
  .optional();

const StreamHeaders = z.object({ "last-event-id": EventNumber });

const Title = storableText(200);

export const chatRoutes: Route[] = [
  route({
    name: "listChats",
    method: "get",
    path: "/api/scenes/:id/chats",
    summary: "List a scene's chats, most recently written to first",
    query: PageQuery,
    response: listOf(ChatSummary),
    handle: ({ app, caller, params, query }) => app.chats.listChats(caller, params.id, query),
  }),
  route({
    name: "createChat",
    method: "post",
    path: "/api/scenes/:id/chats",
    summary: "Create a chat",
    body: z.strictObject({ model: Id, accountId: Id.optional(), title: Title.optional() }),
    response: Chat,
    handle: ({ app, caller, params, body }) => app.chats.createChat(caller, params.id, body),
  }),

  route({
    name: "getChat",
    method: "get",
    path: "/api/chats/:id",
    summary: "Get a chat with its messages, or with a page of them from the end",
    query: PageQuery.extend({ limit: PageQuery.shape.limit.unwrap().optional() }),
    response: Chat,
    handle: ({ app, caller, params, query }) => app.chats.getChat(caller, params.id, query),
  }),

  route({
    name: "updateChat",
    method: "patch",
    path: "/api/chats/:id",
    summary: "Rename a chat, or change its model",
    body: z.strictObject({
      title: Title.optional(),
      model: Id.optional(),
      accountId: Id.optional(),
    }),
    response: ChatSummary,
    handle: ({ app, caller, params, body }) => app.chats.updateChat(caller, params.id, body),
  }),

  route({
    name: "deleteChat",
    method: "delete",
    path: "/api/chats/:id",
    summary: "Delete a chat with its messages and images",
    response: ChatSummary,
    handle: ({ app, caller, params }) => app.chats.deleteChat(caller, params.id),
  }),

  route({
    name: "uploadChatImage",
    method: "post",
    path: "/api/chats/:id/images",
    summary: "Upload an image, to attach it to a message",
    upload: "image/*",
    response: ChatImage,
    handle: ({ app, caller, params, c }) =>
      app.chats.addImage(caller, params.id, () =>
        readBytes(c.req.raw, app.config.limits, "uploadBytes"),
      ),
  }),

  route({
    name: "getChatImage",
    method: "get",
    path: "/api/chats/:id/images/:imageId",
    summary: "Get an uploaded image",
    otherResponses: imageResponse("image/*"),
    async handle({ app, caller, params, c }) {
      const { bytes, mimeType } = await app.chats.getImage(caller, params.id, params.imageId);

      return c.body(new Uint8Array(bytes), 200, { "Content-Type": mimeType });
    },
  }),

  route({
    name: "sendMessage",
    method: "post",
    path: "/api/chats/:id/messages",
    summary: "Send a message, which queues a run",
    body: z.strictObject({
      text: z.string(),
      assetIds: z.array(Id).max(50).optional(),
      imageIds: z.array(Id).max(MAX_IMAGES).optional(),
    }),
    headers: IdempotencyHeader,
    response: Message,
    statuses: [202],
    handle({ app, caller, params, headers, body, c }) {
      c.status(202);

      return app.chats.postMessage(caller, params.id, {
        ...body,
        idempotencyKey: headers["idempotency-key"],
      });
    },
  }),

  route({
    name: "stopChat",
    method: "post",
    path: "/api/chats/:id/stop",
    summary: "Stop the current turn",
    response: ChatSummary,
    handle: ({ app, caller, params }) => app.chats.stopChat(caller, params.id),
  }),

  route({
    name: "followChat",
    method: "get",
    path: "/api/chats/:id/events",
    summary: "Follow a chat as server-sent events",
    query: z.object({ after: EventNumber }),
    headers: StreamHeaders,
    events: ChatEvent,
    async handle({ app, caller, params, query, headers, c }) {
      const after = headers["last-event-id"] ?? query.after ?? 0;

      return eventStream(
        c,
        app,
        await app.chats.followChat(callerCheck(app, c, caller), params.id, after, c.req.raw.signal),
      );
    },
  }),
];
