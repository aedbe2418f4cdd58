import { SdkError, SdkErrorCode, SdkHttpError } from "@modelcontextprotocol/client";
import { messageOf, PatchbayError, systemCodeOf } from "../errors";
import { networkError, replyError } from "../http/errors";
import { isObject, parseJson } from "../json";
import { STREAM_ENDED } from "./http-transport";
import { isMalformed } from "./malformed";

const SERVICE = "The MCP server";
const CHECK_URL =
  "The URL must be the server's Streamable HTTP endpoint, which often ends in /mcp.";

/** Converts whatever the SDK throws to an error with a code and a plain message. */
export function toMcpFailure(thrown: unknown): PatchbayError {
  if (thrown instanceof PatchbayError) return thrown;

  if (thrown instanceof SdkHttpError) {
    const text = typeof thrown.data.text === "string" ? thrown.data.text : "";
    const headers = new Headers(/^\s*</.test(text) ? { "content-type": "text/html" } : {});
    const suggestion = [404, 405].includes(thrown.status) ? CHECK_URL : undefined;

    return replyError(
      SERVICE,
      { status: thrown.status, headers, text, json: parseJson(text) },
      { suggestion },
    );
  }

  if (thrown instanceof SdkError) {
    // A failure while the protocol is being negotiated comes wrapped.
    const cause = thrown.cause ?? (isObject(thrown.data) ? thrown.data.cause : undefined);
    if (cause instanceof Error) return toMcpFailure(cause);
  }

  if (messageOf(thrown).includes(STREAM_ENDED))
    return networkError("the MCP server", "it ended before the answer came.");

  if (thrown instanceof DOMException || (thrown instanceof TypeError && systemCodeOf(thrown)))
    return networkError("the MCP server", thrown);

  if (thrown instanceof SdkError && thrown.code === SdkErrorCode.InvalidResult) {
    return new PatchbayError(
      "bad_reply",
      `${SERVICE} gave a result that MCP does not allow, such as content of an unknown type.`,
    );
  }

  if (isMalformed(thrown)) {
    return new PatchbayError(
      "bad_reply",
      `${SERVICE} answered with something that is not an MCP message.`,
      {
        suggestion: CHECK_URL,
      },
    );
  }

  return new PatchbayError("bad_reply", `${SERVICE} gave no usable answer: ${messageOf(thrown)}`);
}
