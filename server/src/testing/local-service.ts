/** A loopback server that stands in for the service of a provider under test. */

import type { Fetch } from "../lib/http/bounded-fetch";
import { parseJson } from "../lib/json";
import { unscopedFetch } from "../lib/scope/provider-scope";
import type { StandIn } from "../runtime/context";
import { toHop } from "../runtime/outbound/outbound-fetch";

/** A request as the provider made it: `url` has the service's real host. */
export interface ServiceRequest {
  method: string;
  url: string;
  path: string;
  query: Record<string, string>;
  headers: Record<string, string>;
  bytes: Uint8Array;
  text: string;
  /** The body, when it is JSON. */
  json: unknown;
  /** Aborts when the provider hangs up. */
  signal: AbortSignal;
}

/** Returns a `Response`, or a value to send as JSON. With nothing, the answer is 404. */
export type Service = (request: ServiceRequest) => unknown;

const REAL_URL = "x-patchbay-real-url";

export class LocalService {
  readonly requests: ServiceRequest[] = [];
  /** What `handle` threw. The provider sees only a 500, so a test must be told. */
  readonly errors: unknown[] = [];

  private readonly server = this.listen();
  private secureServer?: Promise<Bun.Server<undefined>>;

  constructor(public handle: Service) {}

  /** Takes the place of the network: whatever the address, the request comes here. */
  readonly fetch: StandIn = Object.assign<Fetch, Pick<StandIn, "socketFor">>(
    async (input, given) => {
      const { url, init } = await toHop(input, given);
      const headers = new Headers(init.headers);
      headers.set(REAL_URL, url.href);

      return unscopedFetch()(this.server.url, { ...init, headers, proxy: false });
    },
    {
      socketFor: async (port) => {
        const server = port === 443 ? await this.listenSecurely() : this.server;

        return { host: "127.0.0.1", port: Number(server.port) };
      },
    },
  );

  stop(): void {
    void this.server.stop(true);
    void this.secureServer?.then((server) => server.stop(true));
  }

  private listen(tls?: Bun.TLSOptions): Bun.Server<undefined> {
    return Bun.serve({
      hostname: "127.0.0.1",
      port: 0,
      idleTimeout: 0,
      tls,
      fetch: (request) => this.answer(request),
    });
  }

  /** A browser speaks TLS itself, so an https site needs some certificate. */
  private listenSecurely(): Promise<Bun.Server<undefined>> {
    this.secureServer ??= import("selfsigned")
      .then(({ generate }) => generate(undefined, { keyType: "ec", algorithm: "sha256" }))
      .then(({ cert, private: key }) => this.listen({ cert, key }));

    return this.secureServer;
  }

  private async answer(raw: Request): Promise<Response> {
    const request = await read(raw);
    // A browser asks for this by itself, at no certain moment.
    if (request.path === "/favicon.ico") return new Response(null, { status: 404 });
    this.requests.push(request);

    try {
      const reply = await this.handle(request);
      if (reply instanceof Response) return reply;

      return reply === undefined
        ? new Response(`The test's service has no ${request.method} ${request.path}`, {
            status: 404,
          })
        : Response.json(reply);
    } catch (thrown) {
      // A provider may hang up while its request is being passed on.
      if (!raw.signal.aborted || thrown !== raw.signal.reason) this.errors.push(thrown);

      return new Response("The test's service threw", { status: 500 });
    }
  }
}

/** A service that is another server, such as one that the author runs. Paths stay as they are. */
export function forwardTo(origin: string): Service {
  return ({ method, url, headers: { host, ...headers }, bytes, signal }) => {
    const { pathname, search } = new URL(url);

    return unscopedFetch()(new URL(origin).origin + pathname + search, {
      method,
      headers,
      body: bytes.length > 0 ? new Blob([new Uint8Array(bytes)]) : undefined,
      redirect: "manual",
      decompress: false,
      signal,
    });
  };
}

async function read(raw: Request): Promise<ServiceRequest> {
  const { [REAL_URL]: href = raw.url, ...headers } = Object.fromEntries(raw.headers);
  const url = new URL(href);
  const bytes = await raw.bytes();
  const text = new TextDecoder().decode(bytes);

  return {
    method: raw.method,
    url: url.href,
    path: url.pathname,
    query: Object.fromEntries(url.searchParams),
    headers: { ...headers, host: url.host },
    bytes,
    text,
    json: parseJson(text),
    signal: raw.signal,
  };
}
