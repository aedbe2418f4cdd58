/** The caller's side of a call that runs on a device. The two sides may be on different servers. */

import { and, eq, lt, sql } from "drizzle-orm";
import { tryOpenScene } from "../../access/authorize";
import { PatchbayError, quote } from "../../lib/errors";
import type { JsonObject } from "../../lib/json";
import { currentScope } from "../../lib/scope/provider-scope";
import { formatSeconds } from "../../lib/text/text";
import { Topic } from "../../platform/bus/bus";
import type { Db } from "../../platform/db/database";
import type { CallRow } from "../../platform/db/schema/calls";
import { deviceCalls, devices } from "../../platform/db/schema/devices";
import type { Platform } from "../../platform/platform";
import type { Binding } from "../binding";

/** A device has a call to pick up, or a call has its device's answer. The subject is the id of either. */
export const DEVICE_CHANGED = new Topic("device.changed");

export type CallOrigin = Pick<CallRow, "id" | "personId" | "decidedBy">;

const POLL_MS = 250;

/** Queues the call for the binding's device and waits for the result, within the call's deadline. */
export async function runOnDevice(
  app: Pick<Platform, "config" | "db" | "keyring" | "bus" | "tasks">,
  binding: Binding,
  call: CallOrigin,
  tool: string,
  input: JsonObject,
): Promise<unknown> {
  const { db, keyring, bus, tasks } = app;
  const scope = currentScope();
  const device = binding.account?.asset;
  if (!scope || !device) throw new PatchbayError("not_connected", "No device is registered.");

  await requireUsable(app, binding, device.id, call);

  const pickUpMs = app.config.limits.devicePickUpMs;
  const pickUpBy = new Date(Date.now() + pickUpMs);
  const isThisCall = eq(deviceCalls.id, call.id);

  await db.insert(deviceCalls).values({
    id: call.id,
    deviceId: device.id,
    tool,
    status: "pending",
    sealedPayload: keyring.seal(call.id, input),
    pickUpBy,
    expiresAt: new Date(scope.deadline),
  });
  bus.publish(DEVICE_CHANGED, device.id);

  try {
    for await (const _ of bus.watch(DEVICE_CHANGED, call.id, POLL_MS, scope.signal)) {
      // One statement checks that the call is undelivered and deletes it, so `device_away`
      // guarantees that nothing ran.
      const withdrawn =
        pickUpBy <= new Date()
          ? await tasks.retryDuringOutage(() =>
              db
                .delete(deviceCalls)
                .where(and(isThisCall, eq(deviceCalls.status, "pending")))
                .returning(),
            )
          : [];

      if (withdrawn.length > 0) {
        throw new PatchbayError(
          "device_away",
          `${quote(device.name)} did not pick this up within ${formatSeconds(pickUpMs)} (PATCHBAY_DEVICE_PICK_UP_MS), so nothing was done.`,
          {
            suggestion: "Ask the person to open the app on that device.",
            retryable: true,
          },
        );
      }

      const [row] = await tasks.retryDuringOutage(() =>
        db.select().from(deviceCalls).where(isThisCall),
      );
      if (!row)
        throw new PatchbayError(
          "interrupted",
          `${quote(device.name)} was removed before it answered.`,
        );
      if (row.status === "answered") return keyring.open(row.id, row.sealedPayload);
    }

    throw scope.signal.reason;
  } finally {
    await tasks.retryDuringOutage(() => db.delete(deviceCalls).where(isThisCall));
  }
}

/**
 * A device exposes personal data such as location, so unless it is shared, its owner must make or
 * approve each call.
 */
async function requireUsable(
  app: Pick<Platform, "db">,
  { sceneId, account }: Binding,
  deviceId: string,
  call: CallOrigin,
): Promise<void> {
  const [device] = await app.db.select().from(devices).where(eq(devices.id, deviceId));
  const name = quote(account?.name ?? "");

  if (!device || !(await tryOpenScene(app.db, { kind: "person", id: device.personId }, sceneId))) {
    throw new PatchbayError("not_connected", `${name} is no longer a device of this organisation.`);
  }

  if (!device.isShared && ![call.personId, call.decidedBy].includes(device.personId)) {
    throw new PatchbayError("denied", `${name} is another person's device, and is not shared.`);
  }
}

/** Deletes the calls left behind by a server that crashed while waiting. */
export async function deleteOldDeviceCalls(db: Db): Promise<void> {
  await db.delete(deviceCalls).where(lt(deviceCalls.expiresAt, sql`now() - interval '1 minute'`));
}
