import { requireScope } from "./provider-scope";

/**
 * For a connection that is not HTTP: resolves a host, and puts it to the outbound guard. Connect to
 * the address that this gives, and not to the name, which could resolve otherwise the next time.
 *
 * @example
 * socket.connect(22, await guardedAddress(host, 22));
 */
export function guardedAddress(host: string, port: number): Promise<string> {
  return requireScope("guardedAddress").guardedAddress(host, port);
}
