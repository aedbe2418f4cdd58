import { z } from "@hono/zod-openapi";
import { createScene, listScenes, renameScene } from "../../access/scenes";
import { followScene } from "../../events/scene-events";
import { eventStream } from "../event-stream";
import { callerCheck, type Route, route } from "../route";
import { Id, listOf, Name, PageQuery } from "../schemas/common";
import { SceneEvent } from "../schemas/events";
import { Scene } from "../schemas/scenes";

export const sceneRoutes: Route[] = [
  route({
    name: "listScenes",
    method: "get",
    path: "/api/scenes",
    summary: "List the caller's scenes",
    query: PageQuery,
    response: listOf(Scene),
    handle: ({ app, caller, query }) => listScenes(app.db, caller, query),
  }),

  route({
    name: "createScene",
    method: "post",
    path: "/api/scenes",
    summary: "Create an organisation, or a workspace in one",
    body: z.strictObject({ name: Name, parentId: Id.nullish() }),
    response: Scene,
    handle: ({ app, caller, body }) =>
      createScene(app, caller, { name: body.name, parentId: body.parentId ?? undefined }),
  }),

  route({
    name: "renameScene",
    method: "patch",
    path: "/api/scenes/:id",
    summary: "Rename a scene",
    body: z.strictObject({ name: Name }),
    response: Scene,
    handle: ({ app, caller, params, body }) => renameScene(app.db, caller, params.id, body.name),
  }),

  route({
    name: "deleteScene",
    method: "delete",
    path: "/api/scenes/:id",
    summary: "Delete a scene",
    response: Scene,
    handle: ({ app, caller, params }) => app.assets.deleteScene(caller, params.id),
  }),

  route({
    name: "followScene",
    method: "get",
    path: "/api/scenes/:id/events",
    summary: "Follow changes to a scene's assets, health and calls as server-sent events",
    events: SceneEvent,
    handle: async ({ app, caller, params, c }) =>
      eventStream(
        c,
        app,
        await followScene(app, callerCheck(app, c, caller), params.id, c.req.raw.signal),
      ),
  }),
];
