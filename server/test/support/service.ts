/** A local HTTP service that records its requests. `handle` returns a Response, or a value for JSON. */
export function startService(handle = () => ({})) {
  const service = { handle, requests: [] };

  const server = Bun.serve({
    hostname: "127.0.0.1",
    port: 0,
    idleTimeout: 0,
    async fetch(raw) {
      const url = new URL(raw.url);
      const request = {
        method: raw.method,
        url: raw.url,
        path: url.pathname,
        query: Object.fromEntries(url.searchParams),
        headers: Object.fromEntries(raw.headers),
        text: await raw.text(),
        signal: raw.signal,
      };
      service.requests.push(request);

      const reply = await service.handle(request);

      return reply instanceof Response ? reply : Response.json(reply);
    },
  });

  const stop = () => void server.stop(true);

  return Object.assign(service, { url: server.url.origin, stop, [Symbol.dispose]: stop });
}

/** A service that answers requests until one matches, then reads that one and drops the socket. */
export function startDroppingService(shouldDrop) {
  const lines = [];

  const server = Bun.listen({
    hostname: "127.0.0.1",
    port: 0,
    socket: {
      data(socket, bytes) {
        const line = /^[A-Z]+ \S+/.exec(bytes.toString())?.[0];
        if (!line) return;

        lines.push(line);
        if (shouldDrop(line, lines)) socket.terminate();
        else socket.write("HTTP/1.1 200 OK\r\ncontent-length: 2\r\n\r\n{}");
      },
    },
  });

  return {
    url: `http://127.0.0.1:${server.port}`,
    lines,
    [Symbol.dispose]: () => server.stop(true),
  };
}
