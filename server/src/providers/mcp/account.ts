import { type Asset, defineAssetType, PatchbayError, quote } from "patchbay";
import type { McpServer } from "patchbay/mcp";
import type { OperatorServers } from "./servers-file";

export const account = defineAssetType({
  id: "account",
  name: "MCP Server",
  namePlural: "MCP Servers",
  icon: "server.rack",
  scope: "org",
  display: { list: { title: "{{name}}" } },
  // The check has connected and listed the tools by the time that this runs.
  enrich: { fetch: async () => ({}) },
  health: { rules: [], default: { status: "green", reason: "The server lists its tools" } },
  crud: {
    create: {
      method: "form",
      buttonLabel: "Add Server",
      fields: [
        {
          id: "name",
          label: "Name",
          description: "A short word. It becomes part of each tool's name",
          type: { kind: "text", placeholder: "wiki" },
          required: true,
        },
        {
          id: "url",
          label: "URL",
          type: { kind: "url", placeholder: "https://wiki.example/mcp" },
          required: true,
        },
        {
          id: "api_key",
          label: "Token",
          description: "Leave it empty if the server needs none",
          type: { kind: "secret" },
        },
        {
          id: "header_name",
          label: "Header",
          description:
            "Where the token goes, if not in Authorization: Bearer. Write ?name for a parameter of the URL",
          type: { kind: "text", placeholder: "X-API-Key" },
        },
      ],
    },
    edit: true,
    delete: { confirm: "Remove this MCP server and its tools?" },
  },
});

/** No form has the field `server`, so only the operator's file can give it to an account. */
export function serverOf({ fields }: Asset, operators: OperatorServers): McpServer {
  if (fields.server === undefined) return addressOf(fields);

  const server = operators.get(fields.server);
  if (server) return server;

  throw new PatchbayError(
    "not_configured",
    `The server ${quote(fields.server)} is no longer in the operator's file (PATCHBAY_MCP_SERVERS).`,
    { suggestion: "Put it back, or remove this account." },
  );
}

function addressOf(fields: Asset["fields"]): McpServer {
  if (!fields.api_key || !fields.header_name?.startsWith("?"))
    return { url: fields.url, headers: headersOf(fields) };

  const url = new URL(fields.url);
  url.searchParams.set(fields.header_name.slice(1), fields.api_key);

  return { url: url.href, headers: {} };
}

function headersOf(fields: Asset["fields"]): Record<string, string> {
  const { api_key: token, header_name: given } = fields;

  // The URL may have been edited while a person was signing in for the former one.
  if (fields.access_token && fields.signed_in_to === fields.url)
    return { authorization: `Bearer ${fields.access_token}` };

  if (!token) return {};

  const name: string = given?.replace(/:$/, "") || "Authorization";

  if (!/^[\w!#$%&'*+.^`|~-]+$/.test(name)) {
    throw new PatchbayError("invalid_request", `${quote(name)} is not the name of a header.`, {
      field: "header_name",
    });
  }

  // A value with a space in it names its own scheme.
  const needsScheme = name.toLowerCase() === "authorization" && !token.includes(" ");

  return { [name]: needsScheme ? `Bearer ${token}` : token };
}

const SECRET_NAME = /auth|key|token|secret|pass|credential|cookie|(^|_)(pat|dsn)$/i;
const SHORTEST_SECRET = 8;

/** The values in the operator's entry that look like credentials: by their name, or by their place in a URL. */
export function secretsIn(server: McpServer): Record<string, string> {
  const named: [string, string][] =
    "url" in server
      ? [["url", server.url], ...Object.entries(server.headers ?? {})]
      : [...Object.entries(server.env ?? {}), ...namedArguments(server.args ?? [])];

  const secrets = [...named, ...named.flatMap(([, value]) => partsOfUrl(value))]
    .filter(([name, value]) => SECRET_NAME.test(name) && value.length >= SHORTEST_SECRET)
    .map(([, value]) => value);

  return Object.fromEntries(secrets.map((value, index) => [`secret:${index}`, value]));
}

/** Both `--name=value` and `--name value`. */
function namedArguments(args: string[]): [string, string][] {
  return args.map((argument, index) => {
    const [, name, value] = /^(-[\w-]+)=(.*)$/s.exec(argument) ?? [];
    const before = args[index - 1] ?? "";
    if (name) return [name, value];

    return [/^-[\w-]+$/.test(before) && !argument.startsWith("-") ? before : "", argument];
  });
}

function partsOfUrl(text: string): [string, string][] {
  const url = URL.parse(text);

  return url ? [["password", url.password], ...url.searchParams] : [];
}
