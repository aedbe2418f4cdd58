import { z } from "@hono/zod-openapi";
import { deleteScene } from "../assets/delete-scene";
import { createScene, listScenes, renameScene } from "../identity/scenes";
import { type Route, route } from "./route";
import { Id, listOf, Name, PageQuery } from "./schemas/common";
import { Scene } from "./schemas/scenes";

export const sceneRoutes: Route[] = [
  route({
    method: "get",
    path: "/api/scenes",
    summary: "List the caller's scenes",
    query: PageQuery,
    response: listOf(Scene),
    handle: ({ app, caller, query }) => listScenes(app, caller, query),
  }),

  route({
    method: "post",
    path: "/api/scenes",
    summary: "Create an organisation, or a workspace in one",
    body: z.strictObject({ name: Name, parentId: Id.nullish() }),
    response: Scene,
    handle: ({ app, caller, body }) =>
      createScene(app, caller, { name: body.name, parentId: body.parentId ?? undefined }),
  }),

  route({
    method: "patch",
    path: "/api/scenes/:id",
    summary: "Rename a scene",
    body: z.strictObject({ name: Name }),
    response: Scene,
    handle: ({ app, caller, params, body }) => renameScene(app, caller, params.id, body.name),
  }),

  route({
    method: "delete",
    path: "/api/scenes/:id",
    summary: "Delete a scene",
    response: Scene,
    handle: ({ app, caller, params }) => deleteScene(app, caller, params.id),
  }),
];
