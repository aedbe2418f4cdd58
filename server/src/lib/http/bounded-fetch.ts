import { PatchbayError, systemCodeOf } from "../errors";
import { formatCount } from "../text/text";

/** The options of `fetch` inside provider code. */
export interface FetchInit extends BunFetchRequestInit {
  /** Whether the request changes nothing, when its method does not tell. */
  readOnly?: boolean;
  /** The token was issued for another service, so a refusal here neither refreshes nor revokes its grant. */
  isTokenLent?: boolean;
}

export type Fetch = (input: string | URL | Request, init?: FetchInit) => Promise<Response>;

/**
 * The outcome of a write request: the service accepted it, gave no clear answer, or answered 200
 * with a refusal in the body.
 */
export type WriteFate = "accepted" | "in_doubt" | "refused_after_all";

export interface FetchBounds {
  signal: AbortSignal;
  maxReplyBytes: number;
  onWrite?(fate: WriteFate): void;
}

export const DEFAULT_MAX_REPLY_BYTES = 25 * 1024 * 1024;

/** Failures from before the first byte is sent: the service cannot have acted. */
const NEVER_SENT = /ECONNREFUSED|ENOTFOUND|EAI_AGAIN|UNREACH|CERT|TLS|ERR_INVALID|FailedToOpen/;

/** A gateway gave up on the service, which may still have done the work. */
const GATEWAY_GAVE_UP = [502, 504];

export function isSafeMethod(method: string): boolean {
  return ["GET", "HEAD", "OPTIONS"].includes(method.toUpperCase());
}

/** Wraps `send` so that every request ends with `signal` and no reply is read past the limit. */
export function boundedFetch(send: Fetch, bounds: FetchBounds): Fetch {
  return async (input, init = {}) => {
    const request = input instanceof Request ? input : undefined;
    const mayChange = !(init.readOnly ?? isSafeMethod(init.method ?? request?.method ?? "GET"));
    const report = (fate: WriteFate): void => (mayChange ? bounds.onWrite?.(fate) : undefined);

    const overLimit = new AbortController();
    const ownSignal = init.signal ?? request?.signal;
    const signals = [bounds.signal, overLimit.signal, ...(ownSignal ? [ownSignal] : [])];

    // Bun resends a request when a reused connection drops, so a write gets a new one.
    const connection = mayChange && bounds.onWrite ? { keepalive: false } : {};

    let response: Response;
    try {
      response = await send(input, {
        timeout: false,
        ...init,
        ...connection,
        signal: AbortSignal.any(signals),
      });
    } catch (thrown) {
      const neverSent =
        thrown instanceof PatchbayError || NEVER_SENT.test(systemCodeOf(thrown) ?? "");
      if (!neverSent) report("in_doubt");
      throw thrown;
    }

    if (response.ok) report("accepted");
    if (GATEWAY_GAVE_UP.includes(response.status)) report("in_doubt");

    // A write must still be reported if its reply is cut off.
    if (!mayChange && isKnownToFit(response, bounds.maxReplyBytes)) return response;

    return limitReply(response, bounds.maxReplyBytes, () => {
      overLimit.abort();
      if (response.ok) report("in_doubt");
    });
  };
}

/** A compressed reply's length says nothing of what it unpacks to. */
function isKnownToFit({ headers }: Response, maxBytes: number): boolean {
  const isPlain = !headers.has("content-encoding") && !headers.has("transfer-encoding");

  return isPlain && Number(headers.get("content-length") ?? Number.NaN) <= maxBytes;
}

function limitReply(response: Response, maxBytes: number, onBroken: () => void): Response {
  if (!response.body) return response;

  const reader = response.body.getReader();
  let bytesRead = 0;

  const body = new ReadableStream<Uint8Array>({
    async pull(controller): Promise<void> {
      try {
        const { done, value } = await reader.read();
        if (done) return controller.close();

        bytesRead += value.byteLength;
        if (bytesRead > maxBytes) throw replyTooLarge(maxBytes);

        controller.enqueue(value);
      } catch (thrown) {
        controller.error(thrown);
        onBroken();
      }
    },
    cancel: (reason) => reader.cancel(reason),
  });

  const { status, statusText, headers, url, redirected } = response;

  return Object.defineProperties(new Response(body, { status, statusText, headers }), {
    url: { value: url },
    redirected: { value: redirected },
  });
}

export function replyTooLarge(maxBytes: number): PatchbayError {
  return new PatchbayError(
    "reply_too_large",
    `The service's reply passed the limit of ${formatCount(maxBytes)} bytes (PATCHBAY_MAX_REPLY_BYTES), so reading stopped.`,
    { suggestion: "Ask for less: a smaller page, a range or a narrower filter." },
  );
}
