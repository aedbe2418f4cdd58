import { guardedAddress, PatchbayError, quote } from "patchbay";
import type { Client, ClientErrorExtensions, ParsedKey, VerifyCallback } from "ssh2";

const READY_TIMEOUT_MS = 20_000;

/** Three of these without an answer end the connection. */
const KEEPALIVE_MS = 10_000;

export interface Target {
  host: string;
  port: number;
  user: string;
  key: ParsedKey;
  /** Rejects to refuse the server. Nothing is sent until it has settled. */
  checkHostKey(key: Buffer): Promise<void>;
}

/** Returns a connection that is signed in. The caller closes it. */
export async function connect(target: Target, signal: AbortSignal): Promise<Client> {
  const { port, user: username, key } = target;
  const host = await guardedAddress(target.host, port);
  const { Client } = (await import("ssh2")).default;
  signal.throwIfAborted();

  const client = new Client();
  const signIns = [{ type: "publickey", username, key }];
  const { promise: ready, resolve, reject } = Promise.withResolvers<void>();
  const onAbort = (): void => reject(signal.reason);

  function hostVerifier(hostKey: Buffer, answer: VerifyCallback): void {
    target
      .checkHostKey(hostKey)
      .then(() => answer(true))
      .catch(reject);
  }

  // These stay for the client's life: an error with no listener would end the process.
  client.on("ready", resolve);
  client.on("error", (error) => reject(failureOf(target, error)));
  client.on("close", () => reject(failureOf(target, new Error("the server hung up"))));
  signal.addEventListener("abort", onAbort);

  try {
    client.connect({
      host,
      port,
      username,
      hostVerifier,
      authHandler: () => signIns.shift() ?? false,
      readyTimeout: READY_TIMEOUT_MS,
      keepaliveInterval: KEEPALIVE_MS,
    });
    await ready;

    return client;
  } catch (thrown) {
    client.destroy();
    throw thrown;
  } finally {
    signal.removeEventListener("abort", onAbort);
  }
}

function failureOf(
  { host, port, user }: Target,
  error: Error & ClientErrorExtensions,
): PatchbayError {
  if (error.level === "client-authentication") {
    return new PatchbayError(
      "service_refused",
      `The server does not let the account's SSH key in as ${quote(user)}.`,
      {
        field: "user",
        suggestion:
          "Name another user, or have the public key added to this one's authorized_keys.",
      },
    );
  }

  return new PatchbayError(
    "service_unreachable",
    `SSH to port ${port} of ${host} failed, and no command was sent: ${error.message}`,
    {
      retryable: true,
      suggestion: "A server that has just started may need a minute. Else check its firewall.",
    },
  );
}
