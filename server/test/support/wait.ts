/** Polls until `probe` gives something truthy, and gives that. */
export async function until(probe, what = String(probe)) {
  const giveUpAt = Date.now() + 45_000;

  while (Date.now() < giveUpAt) {
    const value = await probe();
    if (value) return value;

    await Bun.sleep(15);
  }

  throw new Error(`Gave up waiting for: ${what}`);
}

export const never = () => new Promise(() => {});

/** A port that was free a moment ago. */
export function freePort() {
  const probe = Bun.listen({ hostname: "127.0.0.1", port: 0, socket: { data() {} } });
  const { port } = probe;
  probe.stop(true);

  return port;
}
