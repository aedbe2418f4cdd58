/** The device's side of a tool call: receiving it, and sending the result. */

import { and, eq, gt } from "drizzle-orm";
import { DEVICE_CHANGED } from "../../accounts/devices/delivery";
import { throttleAccessCheck } from "../../identity/callers";
import type { MCPToolResult } from "../../job-provider";
import { notFound } from "../../lib/errors";
import type { JsonObject } from "../../lib/json";
import { deviceCalls, devices } from "../../platform/db/schema/devices";
import type { Platform } from "../../platform/platform";
import type { AssetsContext } from "../context";
import { checkAsset } from "../health/check-asset";
import { DEVICE_HEARTBEAT_MS, isOnline } from "../health/observe";
import type { Device } from "./registration";

export type DeviceEvent =
  | { type: "ready"; deviceId: string }
  | { type: "call"; callId: string; tool: string; input: JsonObject; expiresAt: Date };

const POLL_MS = 1_000;

/** Streams the device's calls. Each is delivered once, even if the device has several streams open. */
export async function* followDevice(
  app: AssetsContext,
  identify: () => Promise<Device>,
  signal: AbortSignal,
): AsyncGenerator<DeviceEvent> {
  let device = await identify();
  const { id } = device;

  const checkAccess = throttleAccessCheck(async () => {
    device = await identify();
  });

  try {
    await markSeen(app, device, new Date());
    yield { type: "ready", deviceId: id };

    const stop = AbortSignal.any([signal, app.tasks.draining]);

    for await (const _ of app.bus.watch(DEVICE_CHANGED, id, POLL_MS, stop)) {
      await checkAccess();
      if (Date.now() - (device.seenAt?.getTime() ?? 0) > DEVICE_HEARTBEAT_MS)
        await markSeen(app, device, new Date());

      const claimed = await app.db
        .update(deviceCalls)
        .set({ status: "delivered" })
        .where(
          and(
            eq(deviceCalls.deviceId, id),
            eq(deviceCalls.status, "pending"),
            gt(deviceCalls.pickUpBy, new Date()),
          ),
        )
        .returning();

      for (const { id: callId, tool, sealedPayload, expiresAt } of claimed) {
        // The stream has closed meanwhile. Nothing was sent, so another stream can take the call.
        if (signal.aborted) {
          await app.db
            .update(deviceCalls)
            .set({ status: "pending" })
            .where(eq(deviceCalls.id, callId));
          continue;
        }

        yield {
          type: "call",
          callId,
          tool,
          input: app.keyring.open(callId, sealedPayload),
          expiresAt,
        };
      }
    }
  } finally {
    if (!app.tasks.draining.aborted)
      void app.tasks.run("mark a device as away", () => markSeen(app, device, null));
  }
}

async function markSeen(app: AssetsContext, device: Device, seenAt: Date | null): Promise<void> {
  const wasOnline = isOnline(device);
  device.seenAt = seenAt;

  await app.db.update(devices).set({ seenAt }).where(eq(devices.id, device.id));
  if (wasOnline !== isOnline(device)) await checkAsset(app, device.asset);
}

/** Accepts one result per call, from the device that received it, before the call expires. */
export async function answerCall(
  app: Pick<Platform, "db" | "keyring" | "bus">,
  device: Device,
  callId: string,
  result: MCPToolResult,
): Promise<{ callId: string }> {
  const answered = await app.db
    .update(deviceCalls)
    .set({ status: "answered", sealedPayload: app.keyring.seal(callId, result) })
    .where(
      and(
        eq(deviceCalls.id, callId),
        eq(deviceCalls.deviceId, device.id),
        eq(deviceCalls.status, "delivered"),
        gt(deviceCalls.expiresAt, new Date()),
      ),
    )
    .returning({ id: deviceCalls.id });

  if (answered.length === 0)
    throw notFound("waiting call", callId, "It has been answered, or its time has passed.");
  app.bus.publish(DEVICE_CHANGED, callId);

  return { callId };
}
