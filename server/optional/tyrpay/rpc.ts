/** viem over Patchbay's own HTTP client, so that the outbound guard, deadline and read limit apply. */

import { Http, PatchbayError } from "patchbay";
import {
  BaseError,
  createPublicClient,
  custom,
  type Hex,
  isHex,
  type PublicClient,
  RpcRequestError,
} from "viem";
import { z } from "zod";
import type { Settings } from "./settings";

const RpcReply = z.union([
  z.object({
    error: z.object({ code: z.number(), message: z.string(), data: z.unknown().optional() }),
  }),
  z.object({ result: z.json() }),
]);

/** A JSON-RPC error from the node, as opposed to a network failure. */
export class RpcRefusal extends PatchbayError {
  constructor(
    readonly words: string,
    /** The revert data of a contract call, or `0x` when there is none. */
    readonly revertData?: Hex,
  ) {
    super("service_refused", `The chain's node refused: ${words}`);
  }
}

export type Rpc = <T>(ask: (client: PublicClient) => Promise<T>) => Promise<T>;

export function rpcFor({ rpc_url, rpc_token }: Settings): Rpc {
  let id = 0;

  async function request(body: { method: string; params?: unknown }): Promise<unknown> {
    const http = new Http({
      service: "The chain's node",
      authorize(attempt): void {
        attempt.body = JSON.stringify({ jsonrpc: "2.0", id: ++id, params: [], ...body });
        if (rpc_token) attempt.headers.set("authorization", `Bearer ${rpc_token}`);
      },
    });

    const reply = await http.post(rpc_url, {
      json: body,
      schema: RpcReply,
      readOnly: body.method !== "eth_sendRawTransaction",
    });
    if ("result" in reply) return reply.result;

    throw new RpcRequestError({ body, error: reply.error, url: new URL(rpc_url).origin });
  }

  // A contract could otherwise have the server fetch an address of its choice.
  const client = createPublicClient({
    transport: custom({ request }, { retryCount: 0 }),
    ccipRead: false,
    cacheTime: 0,
  });

  return (ask) =>
    ask(client).catch((thrown: unknown) => {
      throw thrown instanceof BaseError ? causeOf(thrown) : thrown;
    });
}

/** viem wraps an error in pages of advice for programmers. */
function causeOf(error: BaseError): PatchbayError {
  const cause = error.walk(
    (each) => each instanceof PatchbayError || each instanceof RpcRequestError,
  );
  if (cause instanceof PatchbayError) return cause;

  if (!(cause instanceof RpcRequestError))
    return new PatchbayError("bad_reply", `The chain's node answered oddly: ${error.shortMessage}`);

  const isRevert = cause.code === 3 || /revert/i.test(cause.details);

  return new RpcRefusal(
    cause.details,
    isRevert ? (isHex(cause.data) ? cause.data : "0x") : undefined,
  );
}
