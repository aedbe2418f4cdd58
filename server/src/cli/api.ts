import { type ErrorBody, PatchbayError } from "../lib/errors";
import { isObject } from "../lib/json";
import type { Page } from "../platform/db/paging";

export interface ApiRequest {
  body?: object;
  headers?: Record<string, string>;
  signal?: AbortSignal;
}

/** Long enough for a server to restart, or for another to take over. */
const RETRY_FOR_MS = 120_000;
const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 2_000;

/** The HTTP API of one server, as one caller. */
export class Api {
  constructor(
    readonly url: string,
    private readonly token?: string,
  ) {}

  /** A successful response, with its body unread. */
  async open(method: string, path: string, request: ApiRequest = {}): Promise<Response> {
    const { body, headers, signal } = request;

    const response = await fetch(this.url + path, {
      method,
      headers: {
        ...(this.token && { authorization: `Bearer ${this.token}` }),
        ...(body && { "content-type": "application/json" }),
        ...headers,
      },
      body: body && JSON.stringify(body),
      signal,
      // A redirect could take a password elsewhere.
      redirect: "manual",
      proxy: false,
      // An approval is answered only when its call has ended.
      timeout: false,
    }).catch(() => {
      throw this.unreachable();
    });

    if (!response.ok) throw await this.failureOf(response);

    return response;
  }

  async send<T>(method: string, path: string, request?: ApiRequest): Promise<T> {
    const response = await this.open(method, path, request);
    if (!response.headers.get("content-type")?.includes("json")) throw this.foreign(response);

    return response.json().catch(() => {
      throw this.unreachable();
    });
  }

  /** Every page of a list. */
  async list<T>(path: string, filter: Record<string, string> = {}): Promise<T[]> {
    const items: T[] = [];
    let cursor: string | undefined;

    do {
      const query = new URLSearchParams({ ...filter, limit: "200", ...(cursor && { cursor }) });
      const page = await this.send<Page<T>>("GET", `${path}?${query}`);

      items.push(...page.items);
      cursor = page.nextCursor;
    } while (cursor);

    return items;
  }

  private async failureOf(response: Response): Promise<PatchbayError> {
    const answer: { error?: ErrorBody } | undefined = await response.json().catch(() => undefined);
    if (isObject(answer?.error) && answer.error.code) return PatchbayError.from(answer.error);

    // A proxy gives these statuses while the server behind it is down.
    return [502, 503, 504].includes(response.status) ? this.unreachable() : this.foreign(response);
  }

  private unreachable(): PatchbayError {
    return new PatchbayError("unavailable", `No server answers at ${this.url}.`, {
      suggestion: "Start it with `patchbay serve`, or give its address with --url.",
    });
  }

  private foreign({ status }: Response): PatchbayError {
    return new PatchbayError(
      "bad_reply",
      `${this.url} answered ${status}, which is not a Patchbay response.`,
      { suggestion: "Check the address." },
    );
  }
}

/** Retries while the server is unavailable. Only for requests that are safe to repeat. */
export async function retryWhileUnavailable<T>(request: () => Promise<T>): Promise<T> {
  const giveUpAt = Date.now() + RETRY_FOR_MS;

  for (let pause = FIRST_PAUSE_MS; ; pause = Math.min(pause * 2, LONGEST_PAUSE_MS)) {
    try {
      return await request();
    } catch (thrown) {
      const mayPass = hasCode(thrown, "unavailable", "rate_limited");
      if (!mayPass || Date.now() > giveUpAt) throw thrown;
    }

    await Bun.sleep(pause);
  }
}

export function hasCode(thrown: unknown, ...codes: ErrorBody["code"][]): thrown is PatchbayError {
  return thrown instanceof PatchbayError && codes.includes(thrown.code);
}
