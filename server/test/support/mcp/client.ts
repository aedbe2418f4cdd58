import {
  Client as NewClient,
  StreamableHTTPClientTransport as NewTransport,
} from "@modelcontextprotocol/client";
import { Client as OldClient } from "@modelcontextprotocol/sdk/client/index.js";
import { StreamableHTTPClientTransport as OldTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";

/** The SDK's version 1 speaks the older era, and its version 2 the newer one. */
export const ERAS = ["legacy", "modern"];

/** An official client, connected with the token of `agent`, which `scene.agent()` gives. */
export async function connectMcp(era, { client: { url, token } }, capabilities = {}) {
  const [Client, Transport] =
    era === "legacy" ? [OldClient, OldTransport] : [NewClient, NewTransport];
  const client = new Client(
    { name: "test", version: "1" },
    { capabilities, versionNegotiation: { mode: "auto" } },
  );

  await client.connect(
    new Transport(new URL("/mcp", url), {
      requestInit: { headers: { authorization: `Bearer ${token}` } },
    }),
  );

  return Object.assign(client, {
    call(name, input = {}, { _meta, ...options } = {}) {
      const params = { name, arguments: input, _meta };

      return era === "legacy"
        ? client.callTool(params, undefined, options)
        : client.callTool(params, options);
    },
    [Symbol.asyncDispose]: () => client.close(),
  });
}

export const textIn = ({ content }) => content[0].text;
