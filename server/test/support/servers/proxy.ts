import net from "node:net";

/** Stands between a server and its PostgreSQL or Redis, and fails as a network does. */
export async function startProxy(targetUrl) {
  const target = new URL(targetUrl);
  const pairs = new Set();
  let isSilent = false;
  let lostReply = null;

  const listener = net.createServer((near) => {
    const far = net.connect(Number(target.port), "127.0.0.1");
    const pair = { isSilent, cut: () => [near.destroy(), far.destroy(), pairs.delete(pair)] };
    pairs.add(pair);

    near.on("data", (bytes) => pair.isSilent || far.write(bytes));
    far.on("data", (bytes) => {
      if (lostReply?.every((text) => bytes.includes(text))) {
        lostReply = null;
        pair.cut();
      } else if (!pair.isSilent) near.write(bytes);
    });

    for (const socket of [near, far]) {
      socket.setNoDelay(true);
      socket.on("error", () => {});
      socket.on("close", () => pair.isSilent || pair.cut());
    }
  });

  const listen = (port) => new Promise((resolve) => listener.listen(port, "127.0.0.1", resolve));
  await listen(0);
  const { port } = listener.address();

  function refuse() {
    listener.close();
    for (const pair of pairs) pair.cut();
  }

  return {
    url: Object.assign(new URL(targetUrl), { port }).href,

    /** Breaks the connections, and refuses new ones. */
    refuse,

    /** Nothing passes, not even a close. A connection that has met this never works again. */
    silence() {
      isSilent = true;
      for (const pair of pairs) pair.isSilent = true;
    },

    /** Breaks the connection of the next reply that holds all of these texts, in its place. */
    loseReply(...texts) {
      lostReply = texts;
    },

    async heal() {
      isSilent = false;
      if (!listener.listening) await listen(port);
    },

    [Symbol.dispose]: refuse,
  };
}
