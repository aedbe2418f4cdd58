/**
 * A SOCKS5 proxy on loopback, through which a browser context makes every connection. Chromium
 * sends it host names, so redirects, frames, workers and WebSockets all pass the outbound guard,
 * while TLS stays end to end.
 */
import { once } from "node:events";
import { connect, createServer, type Socket } from "node:net";
import { PatchbayError } from "../../lib/errors";
import { networkError } from "../../lib/http/errors";

/** Resolves a host to the address to connect to. Throws if the host is blocked. */
export type Route = (host: string, port: number) => Promise<{ host: string; port: number }>;

export interface GuardProxy extends Disposable {
  url: string;
  obstacleAt(hostname?: string): PatchbayError | undefined;
}

const [VERSION, CONNECT, BY_NAME] = [5, 1, 3];

const NO_PASSWORD = Buffer.from([VERSION, 0]);
const GRANTED = Buffer.from([VERSION, 0, 0, 1, 0, 0, 0, 0, 0, 0]);
const NOT_ALLOWED = Buffer.from([VERSION, 2, 0, 1, 0, 0, 0, 0, 0, 0]);

/** A page can contact any number of hosts, so only the latest failures are kept. */
const MAX_OBSTACLES = 100;

export async function startGuardProxy(route: Route): Promise<GuardProxy> {
  const sockets = new Set<Socket>();
  const obstacles: { host: string; error: PatchbayError }[] = [];

  function track(socket: Socket): Socket {
    sockets.add(socket);

    return socket.on("error", () => socket.destroy()).on("close", () => sockets.delete(socket));
  }

  async function relay(client: Socket): Promise<void> {
    const { host, port } = await readRequest(client);

    try {
      const target = await route(host, port);
      if (client.destroyed) return;

      const site = track(connect(target));
      client.on("close", () => site.destroy());
      await once(site, "connect");

      client.write(GRANTED);
      client.pipe(site).pipe(client);
      site.on("error", () => client.destroy());
    } catch (thrown) {
      // The system's error message would reveal the host's IP address.
      const error =
        thrown instanceof PatchbayError
          ? thrown
          : networkError(`${host}:${port}`, "nothing answers there.");
      if (obstacles.push({ host, error }) > MAX_OBSTACLES) obstacles.shift();

      client.end(NOT_ALLOWED);
    }
  }

  const server = createServer((client) => relay(track(client)).catch(() => client.destroy()));
  await once(server.listen(0, "127.0.0.1"), "listening");

  const address = server.address();

  return {
    url: `socks5://127.0.0.1:${typeof address === "object" ? address?.port : address}`,
    obstacleAt: (hostname) =>
      obstacles.findLast(({ host, error }) =>
        hostname ? host === hostname.replace(/^\[|\]$/g, "") : error.code === "address_refused",
      )?.error,
    [Symbol.dispose](): void {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}

/** Chromium sends both handshake messages whole, waits for each reply, and sends IPs as names too. */
async function readRequest(client: Socket): Promise<{ host: string; port: number }> {
  await once(client, "data");
  client.write(NO_PASSWORD);

  const [request]: Buffer[] = await once(client, "data");
  const [version, command, , kind, length] = request;

  if (version !== VERSION || command !== CONNECT || kind !== BY_NAME)
    throw new Error("Not a request that Chromium makes");

  return {
    host: request.toString("latin1", 5, 5 + length),
    port: request.readUInt16BE(5 + length),
  };
}
