import type { DatabaseLink } from "../db/link";
import type { Tasks } from "../lifecycle/tasks";
import { BUS_GAP, type Bus, type BusMessage, Topic } from "./bus";

/** NOTIFY takes a lock that all commits share, so messages are sent in batches. */
const BATCH_MS = 10;

/** A NOTIFY payload is limited to 8,000 bytes. */
const BATCH_BYTES = 7_000;

/** Joins this server's bus to those of the others on the same database. */
export async function relayBus(
  bus: Bus,
  link: DatabaseLink,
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
          await link.send(`["${serverId}",${batch.join()}]`);
      }
    } finally {
      isSending = false;
    }
  }

  bus.relay = (message) => {
    waiting.push(JSON.stringify(message));
    if (isSending) return;

    isSending = true;
    void tasks.run("notify the other servers", send);
  };

  await link.listen(
    (payload) => {
      if (payload.startsWith(`["${serverId}"`)) return;

      const [, ...messages]: [sender: string, ...BusMessage[]] = JSON.parse(payload);
      for (const [name, subject, detail] of messages)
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
