import { requireScope } from "./provider-scope";

/**
 * For a connection that is not HTTP: resolves a host, and checks it with the outbound guard.
 * Connect to the returned address and not to the name, which could resolve differently the next
 * time.
 *
 * @example
 * socket.connect(22, await guardedAddress(host, 22));
 */
export function guardedAddress(host: string, port: number): Promise<string> {
  return requireScope("guardedAddress").guardedAddress(host, port);
}
