import {
  type Asset,
  formatCount,
  Http,
  type JobClient,
  type JsonObject,
  type MCPContent,
  type MCPToolResult,
  PatchbayError,
  quote,
  shorten,
} from "patchbay";
import { restoreInput } from "patchbay/schema";
import { addCredential, withFormCredential } from "./credential";
import { restoreInteger } from "./long-integers";
import { type ImportedApi, isReadMethod, isTextType, type Operation } from "./operation";
import { writeRequest } from "./write-request";

/**
 * The description's server URL is used only for an account with no credential, which it could
 * otherwise steal.
 */
export function apiAddress({ fields }: Asset, { serverUrl }: ImportedApi): string {
  if (fields.base_url) return fields.base_url;

  const described = URL.parse(serverUrl ?? "/", fields.spec_url);
  const isUsable = described?.protocol.startsWith("http") && !serverUrl?.includes("{");
  if (described && isUsable && !fields.api_key) return described.href;

  const problem = fields.api_key
    ? "An account with a credential needs a Base URL, the one place where the credential is sent."
    : "The description names no usable address, so the account needs a Base URL.";

  throw new PatchbayError("not_configured", problem, {
    field: "base_url",
    suggestion: serverUrl && `The description names ${quote(shorten(serverUrl, 200))}.`,
  });
}

export function createClient(account: Asset, baseUrl: string, operations: Operation[]): JobClient {
  const credential: string | undefined = account.fields.api_key;

  return {
    async executeTool(name: string, input: JsonObject): Promise<MCPToolResult> {
      const operation = operations.find(({ declaration }) => declaration.name === name);
      if (!operation) throw new PatchbayError("not_found", `There is no operation ${quote(name)}.`);

      const { plan, outline } = operation;
      const original = restoreInput(input, outline, restoreInteger);
      const { target, options } = writeRequest(
        plan,
        withFormCredential(original, plan, credential),
      );

      const http = new Http({
        service: account.name,
        baseUrl,
        headers: { accept: "application/json, */*;q=0.8" },
        authorize: (request) => (credential ? addCredential(request, plan, credential) : undefined),
      });

      const readOnly = isReadMethod(plan.method);
      const response = await http.request(plan.method, target, { ...options, readOnly });

      return { content: [await readContent(response)] };
    },
  };
}

async function readContent(response: Response): Promise<MCPContent> {
  const bytes = Buffer.from(await response.arrayBuffer());
  const type = response.headers.get("content-type") ?? "";
  const mimeType = /^image\/(png|jpeg|gif|webp)/.exec(type)?.[0];
  const answered = `The service answered ${response.status}`;

  if (bytes.length === 0) return { type: "text", text: `${answered}, with no content.` };
  if (mimeType) return { type: "image", data: bytes.toString("base64"), mimeType };

  const text =
    decode(bytes, type) ??
    `${answered} with ${formatCount(bytes.length)} bytes of ${type || "data"}, which are not text.`;

  return { type: "text", text };
}

/** Services label text in many ways, so whatever decodes cleanly counts as text too. */
function decode(bytes: Buffer, type: string): string | undefined {
  const isText = isTextType(type);
  const charset = /charset="?([\w-]+)/i.exec(type)?.[1] ?? "utf-8";
  if (!isText && bytes.includes(0)) return undefined;

  try {
    return new TextDecoder(charset as Bun.Encoding, { fatal: true }).decode(bytes);
  } catch {
    return isText ? bytes.toString() : undefined;
  }
}
