import { messageOf, PatchbayError, setupError, systemCodeOf } from "../lib/errors";
import { localUrl } from "../lib/http/hosts";
import type { Config } from "../platform/config";
import { REQUEST_ID_HEADER, requestIdFor } from "../platform/request-scope";

type Handler = (request: Request, env: { peerAddress?: string }) => Response | Promise<Response>;

export interface Listener {
  /** Where it listens, as a browser on this machine would write it. */
  url: string;
  /** Until this is called, and with no handler, every request gets 503. */
  serve(handler?: Handler): void;
  close(): Promise<void>;
}

const CLOSE_GRACE_MS = 1_000;

/** Binds the port. Startup does this first, so that a port in use fails before anything is changed. */
export function listen({ host, port }: Config): Listener {
  let current: Handler | undefined;
  let server: Bun.Server<undefined>;

  try {
    server = Bun.serve({
      hostname: host,
      port,
      development: false,
      reusePort: false,
      // Routes have their own limits, and name them.
      maxRequestBodySize: Number.MAX_SAFE_INTEGER,
      fetch(request, self): Response | Promise<Response> {
        // Bun closes a connection that is quiet for 10 s, and a tool may be quiet for minutes.
        self.timeout(request, 0);

        return current
          ? current(request, { peerAddress: self.requestIP(request)?.address })
          : unavailable(request);
      },
    });
  } catch (thrown) {
    throw setupError(
      systemCodeOf(thrown) === "EADDRINUSE"
        ? `Port ${port} on ${host} is in use. Stop what uses it, or set PORT to another.`
        : `Cannot listen on ${host}, port ${port} (HOST, PORT): ${messageOf(thrown)}`,
    );
  }

  return {
    url: localUrl(host, server.port ?? port),
    serve(handler): void {
      current = handler;
    },
    async close(): Promise<void> {
      await Promise.race([server.stop(), Bun.sleep(CLOSE_GRACE_MS)]);
      await server.stop(true);
    },
  };
}

function unavailable(request: Request): Response {
  const error = new PatchbayError("unavailable", "The server is starting or stopping.", {
    retryable: true,
  });

  return Response.json(
    { error },
    { status: 503, headers: { "Retry-After": "1", [REQUEST_ID_HEADER]: requestIdFor(request) } },
  );
}
