import { readFile } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { formatPath, isObject, messageOf, PatchbayError, quote } from "patchbay";
import { decodeTextFile, parseJsonc } from "patchbay/content";
import type { McpServer } from "patchbay/mcp";
import { z } from "zod";

/** The operator's servers, by name. */
export type OperatorServers = Map<string, McpServer>;

const Scalar = z
  .union([z.string(), z.number(), z.boolean()], "expected text")
  .refine(
    (value) => typeof value !== "number" || Math.abs(value) <= Number.MAX_SAFE_INTEGER,
    "a number this long loses its last digits, so put it in quotes",
  )
  .transform(String);

const Values = z.record(z.string(), Scalar);

/** Each client adds keys of its own to this form. They are ignored. */
const Entry = z.object({
  command: z.string().trim().min(1).optional(),
  args: z.array(Scalar).optional(),
  env: Values.optional(),
  cwd: z.string().optional(),
  url: z.url({ protocol: /^https?$/, error: "expected an http or https URL" }).optional(),
  headers: Values.optional(),
  disabled: z.boolean().optional(),
});

/** Reads a file in the `mcpServers` form. An error names the file, the place and the cause. */
export async function readServersFile(path: string): Promise<OperatorServers> {
  const subject = `The file ${path} (PATCHBAY_MCP_SERVERS)`;

  const bytes = await readFile(path).catch((thrown: unknown) => {
    throw invalid(`${subject} cannot be read: ${messageOf(thrown)}`);
  });

  const file = parseFile(bytes, subject);
  const entries = isObject(file) ? (file.mcpServers ?? file.servers) : undefined;
  if (!isObject(entries)) throw invalid(`${subject} has no "mcpServers" object at its top.`);

  const servers: OperatorServers = new Map();

  for (const [name, entry] of Object.entries(entries)) {
    const server = readEntry(entry, dirname(path), `${subject}, server ${quote(name)}`);
    if (server) servers.set(name, server);
  }

  return servers;
}

function parseFile(bytes: Uint8Array, subject: string): unknown {
  try {
    return parseJsonc(decodeTextFile(bytes, subject), subject);
  } catch (thrown) {
    throw invalid(messageOf(thrown));
  }
}

function readEntry(entry: unknown, folder: string, place: string): McpServer | undefined {
  const parsed = Entry.safeParse(entry);

  if (!parsed.success) {
    const [{ path, message }] = parsed.error.issues;

    throw invalid(`${[place, formatPath(path)].filter(Boolean).join(", ")}: ${message}.`);
  }

  const { command, args, env, cwd = ".", url, headers, disabled } = parsed.data;

  if (disabled) return undefined;
  if (command && !url) return { command, args, env, cwd: resolve(folder, cwd) };
  if (url && !command) return { url, headers };

  throw invalid(`${place}: it needs either "command" or "url".`);
}

function invalid(message: string): PatchbayError {
  return new PatchbayError("invalid_setup", message);
}
