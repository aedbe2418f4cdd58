import { z } from "@hono/zod-openapi";
import { createScene, listScenes } from "../identity/scenes";
import { createToken } from "../identity/tokens";
import { type Route, route } from "./route";
import { Id, listOf, Name, PageQuery } from "./schemas/common";
import { NewToken, Scene } from "./schemas/scenes";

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
    method: "post",
    path: "/api/scenes/:id/tokens",
    summary: "Make a scene token",
    body: z.strictObject({ name: Name }),
    response: NewToken,
    handle: ({ app, caller, params, body }) => createToken(app, caller, params.id, body),
  }),
];
