/** Adds the tools of GitHub's own MCP server, for an account that asks for them. */
import type { JobProviderContext, JobProviderResult } from "patchbay";
import { optionalMcp } from "patchbay/mcp";
import { ADDRESSES, API_URL } from "./addresses";

/** No typed tool begins like this, so no name can clash. */
const PREFIX = "github_mcp";

export async function initialize(context: JobProviderContext): Promise<JobProviderResult | null> {
  const { account, credential, fields, addresses } = context;

  if (!account) return null;
  if (!fields.use_mcp) return { tools: [] };

  if (wouldSendTokenAstray(context)) {
    const reason =
      "This account is on a GitHub at another address, so its token is not sent to the public MCP server. The operator can name another in PATCHBAY_GITHUB_MCP_URL.";

    return { tools: [], leftOut: [{ name: PREFIX, reason }] };
  }

  return optionalMcp(PREFIX, {
    url: addresses.mcp,
    headers: { authorization: `Bearer ${credential}` },
  });
}

function wouldSendTokenAstray({ baseUrl = API_URL, addresses }: JobProviderContext): boolean {
  const isPublicAccount = isSameHost(baseUrl, API_URL) && isSameHost(addresses.web, ADDRESSES.web);

  return !isPublicAccount && isSameHost(addresses.mcp, ADDRESSES.mcp);
}

function isSameHost(one: string, other: string): boolean {
  return new URL(one).hostname === new URL(other).hostname;
}
