import {
  type Asset,
  accountBrowse,
  type DiscoveredOAuth,
  defineUnifiedProvider,
  type JobProviderResult,
  PatchbayError,
  type UnifiedProvider,
} from "patchbay";
import { connectMcp } from "patchbay/mcp";
import { account, secretsIn, serverOf } from "./account";
import type { OperatorServers } from "./servers-file";

export { readServersFile } from "./servers-file";
export type { OperatorServers };

const LONGEST_SLUG = 16;

export default function mcpProvider(operators: OperatorServers): UnifiedProvider {
  return defineUnifiedProvider({
    id: "mcp",
    name: "MCP",
    icon: "point.3.connected.trianglepath.dotted",
    color: "334155",
    logo: { type: "simpleIcons", slug: "modelcontextprotocol" },
    website: {
      tagline: "Use the tools of any MCP server",
      description:
        "Add a server by its URL, and its tools join the scene under its policy and log.",
      category: "developer",
      useCases: ["Reach a service that has no provider", "Put approvals in front of a server"],
      public: true,
    },
    checks: {
      against:
        "The protocol's reference servers `server-everything` and `server-filesystem`, and scripted servers",
    },
    auth: { type: "custom" },
    instructionText: "Enter the server's URL, and its token if it has one.",
    assetTypes: [account],
    separateAccounts: true,
    // Every URL comes from an account, so none bypasses the outbound guard.
    trustedOrigins: [],

    environment: () =>
      [...operators].map(([name, server]) => ({
        variable: `PATCHBAY_MCP_SERVERS:${name}`,
        name,
        fields: {},
        stored: { fields: { server: name }, secrets: secretsIn(server) },
      })),

    async discoverOAuth({ fields, redirectUri }): Promise<DiscoveredOAuth> {
      if (fields.server !== undefined) {
        throw new PatchbayError(
          "invalid_request",
          "A server in the operator's file has its credentials there, and cannot sign in.",
        );
      }

      const { discoverMcpOAuth } = await import("./discover-oauth");

      return {
        ...(await discoverMcpOAuth(fields.url, redirectUri)),
        fields: { signed_in_to: fields.url },
      };
    },

    async initialize({ account }): Promise<JobProviderResult | null> {
      if (!account) return null;

      return connectMcp(prefixOf(account), serverOf(account, operators)).catch(
        (thrown: unknown) => {
          throw withAdvice(thrown, account);
        },
      );
    },

    browse: accountBrowse("mcp"),
  });
}

function withAdvice(thrown: unknown, { id, fields }: Asset): unknown {
  const isRefused = thrown instanceof PatchbayError && thrown.code === "credential_rejected";
  if (!isRefused || fields.server !== undefined) return thrown;

  return new PatchbayError(thrown.code, thrown.message, {
    suggestion: `A person can sign in on Patchbay's page /reconnect/${id}, or give the account a token.`,
  });
}

/** A name that is too long, or has no Latin letters, is told from others by its hash. */
function prefixOf({ name }: Asset): string {
  const slug = name
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, "_")
    .replace(/^_|_$/g, "");
  if (slug && slug.length <= LONGEST_SLUG) return `mcp_${slug}`;

  const hash = new Bun.CryptoHasher("sha256").update(name).digest("hex").slice(0, 4);

  return `mcp_${slug.slice(0, LONGEST_SLUG - hash.length)}${hash}`;
}
