import type { Channel } from "../db/database";
import type { Tasks } from "../lifecycle/tasks";
import type { Announcement, Bus } from "./bus";
import { BUS_GAP, Topic } from "./bus";

/** NOTIFY takes a lock that all commits share, so announcements go in batches. */
const BATCH_MS = 10;

/** A notification holds 8,000 bytes. */
const BATCH_BYTES = 7_000;

/** Joins this server's bus to those of the others on the same database. */
export async function relayBus(
  bus: Bus,
  channel: Channel,
  tasks: Tasks,
  serverId: string,
): Promise<void> {
  const waiting: string[] = [];
  let isSending = false;

  async function send(): Promise<void> {
    try {
      while (waiting.length > 0) {
        await Bun.sleep(BATCH_MS);
        for (const batch of inBatches(waiting.splice(0)))
          await channel.send(`["${serverId}",${batch.join()}]`);
      }
    } finally {
      isSending = false;
    }
  }

  bus.relay = (announcement) => {
    waiting.push(JSON.stringify(announcement));
    if (isSending) return;

    isSending = true;
    void tasks.run("tell the other servers", send);
  };

  await channel.listen(
    (payload) => {
      if (payload.startsWith(`["${serverId}"`)) return;

      const [, ...announcements]: [sender: string, ...Announcement[]] = JSON.parse(payload);
      for (const [name, subject, detail] of announcements)
        bus.deliver(new Topic<unknown>(name), subject, detail);
    },
    () => bus.deliver(BUS_GAP, ""),
  );
}

function* inBatches(items: string[]): Generator<string[]> {
  let batch: string[] = [];
  let bytes = 0;

  for (const item of items) {
    const size = Buffer.byteLength(item) + 1;

    if (bytes + size > BATCH_BYTES && batch.length > 0) {
      yield batch;
      [batch, bytes] = [[], 0];
    }

    batch.push(item);
    bytes += size;
  }

  yield batch;
}
