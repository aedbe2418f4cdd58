import { resolve } from "node:path";
import { z } from "zod";
import { DEFAULT_MAX_REPLY_BYTES } from "../lib/bounded-fetch";
import { PatchbayError } from "../lib/errors";

export type Environment = Record<string, string | undefined>;

/** Each limit's setting and default. */
export const LIMITS = {
  bodyBytes: ["PATCHBAY_MAX_BODY_BYTES", 1024 * 1024],
  jsonDepth: ["PATCHBAY_MAX_JSON_DEPTH", 64],
  replyBytes: ["PATCHBAY_MAX_REPLY_BYTES", DEFAULT_MAX_REPLY_BYTES],
  resultChars: ["PATCHBAY_MAX_RESULT_CHARS", 30_000],
  imageBytes: ["PATCHBAY_MAX_IMAGE_BYTES", 3_750_000],
  toolTimeoutMs: ["PATCHBAY_TOOL_TIMEOUT_MS", 120_000],
  maxToolTimeoutMs: ["PATCHBAY_MAX_TOOL_TIMEOUT_MS", 15 * 60_000],
  startTimeoutMs: ["PATCHBAY_START_TIMEOUT_MS", 5_000],
  startRetryMs: ["PATCHBAY_START_RETRY_MS", 30_000],
  browseTimeoutMs: ["PATCHBAY_BROWSE_TIMEOUT_MS", 30_000],
  idleTimeoutMs: ["PATCHBAY_IDLE_TIMEOUT_MS", 10 * 60_000],
  modelTimeoutMs: ["PATCHBAY_MODEL_TIMEOUT_MS", 10 * 60_000],
  modelTools: ["PATCHBAY_MAX_MODEL_TOOLS", 128],
  runSteps: ["PATCHBAY_MAX_RUN_STEPS", 50],
} as const;

export type Limits = Record<keyof typeof LIMITS, number>;

export interface Config {
  host: string;
  port: number;
  /** Absent when it follows from the host and the port. */
  publicUrl?: string;
  dataDir: string;
  databaseUrl?: string;
  /** The first encrypts. Absent when the generated key is used. */
  secretKeys?: Buffer[];
  adminToken?: string;
  providersDir?: string;
  logLevel: string;
  limits: Limits;
  /** Addresses that replace providers' own, by provider id. */
  baseUrls: Map<string, string>;
}

/** A kind of setting: how to read it, and how to say what it must be. */
interface Kind<T> {
  schema: z.ZodType<T, string>;
  expected: string;
  /** A wrong value is not repeated in the message. */
  isSecret?: boolean;
}

function wholeNumber(min: number, max: number): Kind<number> {
  return {
    schema: z.string().regex(/^\d+$/).transform(Number).pipe(z.number().min(min).max(max)),
    expected: `a whole number from ${min} to ${max}`,
  };
}

const TEXT: Kind<string> = { schema: z.string(), expected: "text" };

const PATH: Kind<string> = {
  schema: z.string().transform((path) => resolve(path)),
  expected: "a path",
};

const WEB_URL: Kind<string> = {
  schema: z.url({ protocol: /^https?$/ }).transform((url) => url.replace(/\/+$/, "")),
  expected: "a URL that begins with http:// or https://",
};

const ORIGIN: Kind<string> = {
  schema: WEB_URL.schema
    .pipe(z.string().regex(/^https?:\/\/[^/?#@]+$/i))
    .transform((url) => new URL(url).origin),
  expected: "an address with no path, such as https://patchbay.example.com",
};

const DATABASE_URL: Kind<string> = {
  schema: z.url({ protocol: /^postgres(ql)?$/ }),
  expected: "a URL such as postgres://user:password@host:5432/database",
  isSecret: true,
};

const KEYS: Kind<Buffer[]> = {
  schema: z
    .string()
    .transform((list) => list.split(/[,\s]+/).filter(Boolean))
    .pipe(z.array(z.string().regex(/^[\w+/-]{43}=?$/)).min(1))
    .transform((keys) => keys.map((key) => Buffer.from(key, "base64"))),
  expected:
    'a comma-separated list of 32-byte keys in base64 ("openssl rand -base64 32" makes one)',
  isSecret: true,
};

const TOKEN: Kind<string> = {
  schema: z.string().regex(/^[!-~]+$/),
  expected: "printable ASCII with no spaces",
  isSecret: true,
};

const LOG_LEVEL: Kind<string> = {
  schema: z.enum(["debug", "info", "warn", "error", "silent"]),
  expected: "debug, info, warn, error or silent",
};

/** The longest delay that a timer can hold. */
const LIMIT = wholeNumber(1, 2 ** 31 - 1);

/** Reads every setting. The first wrong one stops the start, before anything is touched. */
export function readConfig(env: Environment): Config {
  const read = <T>(name: string, kind: Kind<T>): T | undefined =>
    parseSetting(name, env[name], kind);

  const baseUrls = new Map<string, string>();
  for (const name of Object.keys(env)) {
    const providerId = /^PATCHBAY_([A-Z0-9]+)_BASE_URL$/.exec(name)?.[1].toLowerCase();
    const url = providerId && read(name, WEB_URL);
    if (providerId && url) baseUrls.set(providerId, url);
  }

  const limits = Object.entries(LIMITS).map(([key, [name, fallback]]) => [
    key,
    read(name, LIMIT) ?? fallback,
  ]);

  const config: Config = {
    host: read("HOST", TEXT) ?? "127.0.0.1",
    port: read("PORT", wholeNumber(0, 65535)) ?? 4747,
    publicUrl: read("PATCHBAY_PUBLIC_URL", ORIGIN),
    dataDir: read("PATCHBAY_DATA_DIR", PATH) ?? resolve(".patchbay"),
    databaseUrl: read("DATABASE_URL", DATABASE_URL),
    secretKeys: read("PATCHBAY_SECRET_KEYS", KEYS),
    adminToken: read("PATCHBAY_ADMIN_TOKEN", TOKEN),
    providersDir: read("PATCHBAY_PROVIDERS", PATH),
    logLevel: read("PATCHBAY_LOG_LEVEL", LOG_LEVEL) ?? "info",
    limits: Object.fromEntries(limits),
    baseUrls,
  };

  if (config.databaseUrl && !config.secretKeys) {
    throw new PatchbayError(
      "invalid_setup",
      `DATABASE_URL needs PATCHBAY_SECRET_KEYS too, so that every server has the same keys. It must be ${KEYS.expected}.`,
    );
  }

  return config;
}

/** Reads keys from the generated key file, which has the form of the setting. */
export function parseKeys(source: string, text: string): Buffer[] | undefined {
  return parseSetting(source, text, KEYS);
}

function parseSetting<T>(name: string, raw: string | undefined, kind: Kind<T>): T | undefined {
  const value = raw?.trim();
  if (!value) return undefined;

  const parsed = kind.schema.safeParse(value);
  if (parsed.success) return parsed.data;

  const found = kind.isSecret ? "" : `, not ${JSON.stringify(value)}`;

  throw new PatchbayError("invalid_setup", `${name} must be ${kind.expected}${found}.`);
}
