import { z } from "@hono/zod-openapi";
import { SCREEN_KEYS } from "../../lib/scope/screen";
import { type Route, route } from "../route";
import { imageResponse } from "../schemas/common";

const position = z.number().min(0).max(10_000);
const distance = z.number().min(-10_000).max(10_000);
const side = z.int().min(240).max(1_600);
const point = { x: position, y: position };

const ScreenInput = z
  .discriminatedUnion("type", [
    z.strictObject({ type: z.literal("click"), ...point }),
    z.strictObject({ type: z.literal("drag"), ...point, toX: position, toY: position }),
    z.strictObject({ type: z.literal("scroll"), ...point, deltaX: distance, deltaY: distance }),
    z.strictObject({ type: z.literal("text"), text: z.string().min(1).max(500) }),
    z.strictObject({ type: z.literal("key"), key: z.enum(SCREEN_KEYS) }),
    z.strictObject({ type: z.literal("choose"), index: z.int().min(0).max(10_000) }),
    z.strictObject({ type: z.literal("dialog"), accept: z.boolean() }),
    z.strictObject({ type: z.literal("resize"), width: side, height: side }),
    z.strictObject({ type: z.literal("back") }),
  ])
  .openapi("ScreenInput");

const ScreenFrame = z
  .object({
    version: z.string(),
    image: z.string().optional(),
    width: z.int(),
    height: z.int(),
    location: z.string(),
    dialog: z.string().optional(),
    options: z.array(z.object({ label: z.string(), isSelected: z.boolean() })).optional(),
  })
  .openapi("ScreenFrame");

const after = z.string().max(100).optional();

export const screenRoutes: Route[] = [
  route({
    name: "getScreen",
    method: "get",
    path: "/api/calls/:id/screen",
    summary: "See the live screen of a call that waits for a person",
    query: z.object({ after }),
    response: ScreenFrame,
    handle: ({ app, caller, params, query }) => app.calls.useScreen(caller, params.id, query),
  }),

  route({
    name: "sendScreenInput",
    method: "post",
    path: "/api/calls/:id/screen",
    summary: "Pass a click, a key or some text on to that screen",
    body: z.strictObject({ input: ScreenInput, after }),
    response: ScreenFrame,
    handle: ({ app, caller, params, body }) => app.calls.useScreen(caller, params.id, body),
  }),

  route({
    name: "getScreenshot",
    method: "get",
    path: "/api/calls/:id/screenshot",
    summary: "Get a call's saved screenshot",
    otherResponses: imageResponse("image/jpeg"),
    handle: async ({ app, caller, params, c }) =>
      c.body(new Uint8Array(await app.calls.getScreenshot(caller, params.id)), 200, {
        "Content-Type": "image/jpeg",
      }),
  }),
];
