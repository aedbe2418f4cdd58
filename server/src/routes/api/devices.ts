import { z } from "@hono/zod-openapi";
import { credentialsOf } from "../../identity/callers";
import { eventStream } from "../event-stream";
import { type Route, route } from "../route";
import { Asset } from "../schemas/assets";
import { Id, Name } from "../schemas/common";
import { DeviceEvent } from "../schemas/events";
import { ToolResult } from "../schemas/tools";

const Settings = z.strictObject({
  name: Name,
  tools: z.array(Id).max(1_000),
  shared: z.boolean().optional(),
});

export const deviceRoutes: Route[] = [
  route({
    name: "registerDevice",
    method: "post",
    path: "/api/providers/:provider/devices",
    summary: "Register a device with the tools that it can run",
    body: Settings.extend({ sceneId: Id }),
    response: z.object({ asset: Asset, token: z.string() }),
    handle: ({ app, caller, params, body }) =>
      app.assets.registerDevice(caller, params.provider, body),
  }),

  route({
    name: "updateDevice",
    method: "patch",
    path: "/api/device",
    summary: "Change this device's name, tools or sharing",
    auth: "device",
    body: Settings.partial(),
    response: Asset,
    handle: ({ app, device, body }) => app.assets.updateDevice(device, body),
  }),

  route({
    name: "followDevice",
    method: "get",
    path: "/api/device/events",
    summary: "Receive this device's calls as server-sent events",
    auth: "device",
    events: DeviceEvent,
    handle: async ({ app, device, c }) =>
      eventStream(c, app, {
        orgId: device.asset.sceneId,
        events: app.assets.followDevice(
          () => app.assets.authenticateDevice(credentialsOf(c).bearer),
          c.req.raw.signal,
        ),
      }),
  }),

  route({
    name: "answerDeviceCall",
    method: "post",
    path: "/api/device/calls/:id/result",
    summary: "Submit the result of a call that this device received",
    auth: "device",
    body: ToolResult,
    response: z.object({ callId: z.string() }),
    handle: ({ app, device, params, body }) => app.assets.answerCall(device, params.id, body),
  }),
];
