/** Polls until `probe` gives something truthy, and gives that. */
export async function until(probe, what = String(probe)) {
  const start = Date.now();

  while (Date.now() - start < 45_000) {
    const value = await probe();
    if (value) return value;

    // A probe is often a request, which takes CPU from the server that it waits for.
    await Bun.sleep(Math.min(15 + (Date.now() - start) / 10, 100));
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
