import { setTimeout as sleep } from "node:timers/promises";
import type { ZodType } from "zod";
import { PatchbayError, quote } from "../errors";
import { formatPath } from "../json";
import { currentScope } from "../scope/provider-scope";
import { boundedFetch, DEFAULT_MAX_REPLY_BYTES, type Fetch, isSafeMethod } from "./bounded-fetch";
import {
  type ErrorReading,
  HttpError,
  networkError,
  type Reply,
  readReply,
  replyError,
} from "./errors";
import { buildUrl, type PathParams, type Query, toSearchParams } from "./url";

/** A request about to leave. `authorize` may change any of it. */
export interface OutgoingRequest {
  method: string;
  url: URL;
  headers: Headers;
  body?: string | Uint8Array<ArrayBuffer> | FormData;
}

export interface HttpOptions {
  /** Names the service in errors. The default is its host. */
  service?: string;
  baseUrl?: string;
  /** Further base URLs by name, for `at`. */
  addresses?: Record<string, string>;
  headers?: Record<string, string>;
  /** Adds the credential or a signature. Runs before every attempt. */
  authorize?(request: OutgoingRequest): void | Promise<void>;
  /**
   * Reads the vendor's errors. It sees every failed reply, and every JSON request's successful
   * one too: return something for that, and it becomes a failure.
   */
  readError?(reply: Reply): ErrorReading | undefined;
  /** Called when `readError` finds the credential rejected. Give true to have the request sent again. */
  renewCredential?(): Promise<boolean>;
}

export interface RequestOptions {
  /** Values for `{name}` and `{+name}` in the path. */
  params?: PathParams;
  query?: Query;
  headers?: Record<string, string>;
  json?: unknown;
  form?: Query;
  body?: OutgoingRequest["body"];
  /** For when the method misleads: true for a POST that only searches, false for a GET that writes. */
  readOnly?: boolean;
  /** A deadline for each attempt, within the call's own. */
  timeoutMs?: number;
}

export interface JsonOptions<T> extends RequestOptions {
  /** Checks the reply and gives it a type. Name only the fields that you use. */
  schema?: ZodType<T>;
}

export interface PageOptions<T> extends JsonOptions<T> {
  /** The next page's query or URL, or nothing at the end. The default follows the `Link` header. */
  next?(page: T, headers: Headers): Query | string | null | undefined | false;
  /** Going past this many pages is an error. The default is 100. */
  maxPages?: number;
}

export interface Page<T> {
  value: T;
  headers: Headers;
  nextLink?: string;
}

const MAX_ATTEMPTS = 3;
const FIRST_BACKOFF_MS = 200;
const MAX_WAIT_MS = 10_000;
const UNSCOPED_TIMEOUT_MS = 120_000;

/**
 * A client for one service. It keeps to the call's deadline and read limit, retries reads and
 * never writes, and throws coded errors.
 *
 * @example
 * const http = new Http({ baseUrl: "https://api.tides.example" });
 * await http.get("/harbours/{id}", { params: { id }, schema: Harbour });
 */
export class Http {
  constructor(private readonly options: HttpOptions = {}) {}

  /** The same client, with the same credential, for another of the service's `addresses`. */
  at(name: string): Http {
    const baseUrl = this.options.addresses?.[name];
    if (!baseUrl) throw new PatchbayError("provider_error", `There is no address ${quote(name)}.`);

    return new Http({ ...this.options, baseUrl });
  }

  get<T = unknown>(path: string, options?: JsonOptions<T>): Promise<T> {
    return this.json("GET", path, options);
  }

  post<T = unknown>(path: string, options?: JsonOptions<T>): Promise<T> {
    return this.json("POST", path, options);
  }

  put<T = unknown>(path: string, options?: JsonOptions<T>): Promise<T> {
    return this.json("PUT", path, options);
  }

  patch<T = unknown>(path: string, options?: JsonOptions<T>): Promise<T> {
    return this.json("PATCH", path, options);
  }

  delete<T = unknown>(path: string, options?: JsonOptions<T>): Promise<T> {
    return this.json("DELETE", path, options);
  }

  /** For replies that are not JSON. It returns a successful response, with its body unread. */
  request(method: string, path: string, options: RequestOptions = {}): Promise<Response> {
    return this.exchange(method, path, options, async (response) => response);
  }

  /** One page of a list, with the headers that say where the next one is. `nextLink` is from `Link`. */
  async page<T = unknown>(path: string, options: JsonOptions<T> = {}): Promise<Page<T>> {
    const { value, headers } = await this.readJson("GET", path, options);

    return { value, headers, nextLink: nextLink(headers) };
  }

  /** Gets one page after another, for as long as the loop goes on. */
  async *pages<T = unknown>(path: string, options: PageOptions<T> = {}): AsyncGenerator<T> {
    const { maxPages = 100, next = (_page, headers) => nextLink(headers) } = options;
    const seen = new Set<string>();
    let [target, query] = [path, options.query];

    while (true) {
      const { value, headers } = await this.readJson("GET", target, { ...options, query });
      yield value;

      const following = next(value, headers);
      if (!following) return;

      const position = JSON.stringify(following);
      if (seen.has(position)) {
        throw new PatchbayError("bad_reply", "The service pointed to the same page twice.");
      }
      if (seen.add(position).size >= maxPages) {
        throw new PatchbayError("limit_reached", `The list has more than ${maxPages} pages.`);
      }

      [target, query] =
        typeof following === "string"
          ? [following, {}]
          : [path, { ...options.query, ...following }];
    }
  }

  private async json<T>(method: string, path: string, options: JsonOptions<T> = {}): Promise<T> {
    return (await this.readJson(method, path, options)).value;
  }

  private readJson<T>(
    method: string,
    path: string,
    options: JsonOptions<T>,
  ): Promise<{ value: T; headers: Headers }> {
    const headers = { accept: "application/json", ...this.options.headers, ...options.headers };

    return this.exchange(method, path, { ...options, headers }, async (response, service) => {
      const reply = await readReply(response);

      const reading = this.options.readError?.(reply);
      if (reading) throw replyError(service, reply, reading);

      return { value: parseReply(service, reply, options.schema), headers: reply.headers };
    });
  }

  private async exchange<T>(
    method: string,
    path: string,
    options: RequestOptions,
    read: (response: Response, service: string) => Promise<T>,
  ): Promise<T> {
    const url = buildUrl(this.options.baseUrl, path, options.params, options.query);
    const service = this.options.service ?? url.host;
    const isRead = options.readOnly ?? isSafeMethod(method);

    for (let attempt = 1; ; attempt++) {
      const request = this.prepare(method, url, options);
      await this.options.authorize?.(request);

      try {
        const response = await send(request, options);
        if (response.ok) return await read(response, service);

        const reply = await readReply(response);
        throw replyError(service, reply, this.options.readError?.(reply));
      } catch (thrown) {
        const error = networkError(service, thrown);
        if (!isRead && error instanceof HttpError && error.status < 300)
          currentScope()?.onWrite?.("refused_after_all");
        if (error.code === "credential_rejected" && (await this.options.renewCredential?.()))
          continue;

        const wait = isRead ? waitBeforeRetry(error, attempt) : undefined;
        if (wait === undefined) throw error;

        await sleep(wait, undefined, { signal: currentScope()?.signal });
      }
    }
  }

  private prepare(method: string, url: URL, options: RequestOptions): OutgoingRequest {
    const headers = new Headers();
    let body = options.body;

    if (options.json !== undefined) {
      headers.set("content-type", "application/json");
      body = JSON.stringify(options.json);
    } else if (options.form) {
      headers.set("content-type", "application/x-www-form-urlencoded");
      body = toSearchParams(options.form).toString();
    }

    for (const [name, value] of Object.entries({ ...this.options.headers, ...options.headers })) {
      headers.set(name, value);
    }

    return { method, url: new URL(url), headers, body };
  }
}

function send(
  { url, ...init }: OutgoingRequest,
  { timeoutMs, readOnly }: RequestOptions,
): Promise<Response> {
  const bounded: Fetch =
    currentScope()?.fetch ??
    boundedFetch(fetch, {
      signal: AbortSignal.timeout(UNSCOPED_TIMEOUT_MS),
      maxReplyBytes: DEFAULT_MAX_REPLY_BYTES,
    });

  return bounded(url, {
    ...init,
    readOnly,
    signal: timeoutMs ? AbortSignal.timeout(timeoutMs) : undefined,
  });
}

/** Undefined when the failure is final, or when the wait would be long or pass the deadline. */
function waitBeforeRetry(error: PatchbayError, attempt: number): number | undefined {
  if (!error.details.retryable || attempt >= MAX_ATTEMPTS) return undefined;

  const asked = error instanceof HttpError ? error.retryAfterMs : undefined;
  const wait = asked ?? FIRST_BACKOFF_MS * 2 ** (attempt - 1) * (0.5 + Math.random());
  const timeLeft = (currentScope()?.deadline ?? Number.POSITIVE_INFINITY) - Date.now();

  return wait < timeLeft && wait <= MAX_WAIT_MS ? wait : undefined;
}

function parseReply<T>(service: string, reply: Reply, schema: ZodType<T> | undefined): T {
  if (reply.json === undefined && reply.text.trim() !== "") {
    const type = reply.headers.get("content-type") ?? "something else";

    throw new PatchbayError(
      "bad_reply",
      `${service} answered ${reply.status} with ${type} that is not JSON.`,
    );
  }

  // Without a schema, T is `unknown` or the caller's unchecked assertion.
  if (!schema) return reply.json as T;

  const parsed = schema.safeParse(reply.json);
  if (parsed.success) return parsed.data;

  const [{ path, message }] = parsed.error.issues;

  throw new PatchbayError(
    "bad_reply",
    `${service} answered in an unexpected shape at ${formatPath(path) || "the top"}: ${message}.`,
  );
}

function nextLink(headers: Headers): string | undefined {
  return /<([^>]+)>[^,]*;\s*rel="?next\b/.exec(headers.get("link") ?? "")?.[1];
}
