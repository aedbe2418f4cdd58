import { z } from "zod";
import { PatchbayError } from "../../lib/errors";
import { parseJson } from "../../lib/json";

/** Each account's own cursor, by account id. An account that has run out is not in it. */
export type Positions = Record<string, string>;

const positionsSchema = z.record(z.string(), z.string());

export function encodeCursor(positions: Positions): string | undefined {
  const isAtEnd = Object.keys(positions).length === 0;

  return isAtEnd ? undefined : Buffer.from(JSON.stringify(positions)).toString("base64url");
}

export function decodeCursor(cursor: string): Positions {
  const parsed = positionsSchema.safeParse(parseJson(Buffer.from(cursor, "base64url").toString()));
  if (parsed.success) return parsed.data;

  throw new PatchbayError("invalid_request", "That cursor did not come from browsing.", {
    field: "cursor",
    suggestion: "Pass nextCursor on unchanged, or leave cursor out to begin again.",
  });
}
