import { resolve } from "node:path";
import { z } from "zod";
import { setupError } from "../lib/errors";
import type { HostRule } from "../lib/http/hosts";

/** A kind of setting: its parser, and what an error message says it must be. */
export interface Kind<T> {
  schema: z.ZodType<T, string>;
  expected: string;
  /** A wrong value is not repeated in the message. */
  isSecret?: boolean;
}

const list = z.string().transform((text) => text.split(/[,\s]+/).filter(Boolean));

export function wholeNumber(min: number, max: number): Kind<number> {
  return {
    schema: z.string().regex(/^\d+$/).transform(Number).pipe(z.number().min(min).max(max)),
    expected: `a whole number from ${min} to ${max}`,
  };
}

export const TEXT: Kind<string> = { schema: z.string(), expected: "text" };

export const PATH: Kind<string> = {
  schema: z.string().transform((path) => resolve(path)),
  expected: "a path",
};

export const WEB_URL: Kind<string> = {
  schema: z.url({ protocol: /^https?$/ }).transform((url) => url.replace(/\/+$/, "")),
  expected: "a URL that begins with http:// or https://",
};

export const ORIGIN: Kind<string> = {
  schema: WEB_URL.schema
    .pipe(z.string().regex(/^https?:\/\/[^/?#@]+$/i))
    .transform((url) => new URL(url).origin),
  expected: "an address with no path, such as https://patchbay.example.com",
};

export const DATABASE_URL: Kind<string> = {
  schema: z.url({ protocol: /^postgres(ql)?$/ }),
  expected: "a URL such as postgres://user:password@host:5432/database",
  isSecret: true,
};

export const KEYS: Kind<Buffer[]> = {
  schema: list
    .pipe(z.array(z.string().regex(/^[\w+/-]{43}=?$/)).min(1))
    .transform((keys) => keys.map((key) => Buffer.from(key, "base64"))),
  expected:
    'a comma-separated list of 32-byte keys in base64 ("openssl rand -base64 32" makes one)',
  isSecret: true,
};

export const TOKEN: Kind<string> = {
  schema: z.string().regex(/^[!-~]+$/),
  expected: "printable ASCII with no spaces",
  isSecret: true,
};

export const LOG_LEVEL: Kind<string> = {
  schema: z.enum(["debug", "info", "warn", "error", "silent"]),
  expected: "debug, info, warn, error or silent",
};

/** The maximum is the longest delay that a timer accepts. */
export const LIMIT = wholeNumber(1, 2 ** 31 - 1);

export const DAYS: Kind<number | "forever"> = {
  schema: z.union([z.literal("forever"), wholeNumber(1, 36_500).schema]),
  expected: 'a whole number of days from 1 to 36500, or "forever"',
};

export const REDIS_URL: Kind<string> = {
  schema: z.url({ protocol: /^rediss?$/ }),
  expected: "a URL such as redis://host:6379",
  isSecret: true,
};

export const SWITCH: Kind<boolean> = { schema: z.stringbool(), expected: "true or false" };

const hostRule = z
  .string()
  .regex(/^(\[[\da-f:.]+\]|[^\s/:@?#*[\]]+)(:\d+)?$/i)
  .refine((entry) => URL.canParse(`http://${entry}`))
  .transform((entry): HostRule => {
    const port = /:(\d+)$/.exec(entry)?.[1];

    return {
      hostname: new URL(`http://${entry}`).hostname.replace(/\.$/, ""),
      port: port ? Number(port) : undefined,
    };
  });

export const HOSTS: Kind<HostRule[]> = {
  schema: list.pipe(z.array(hostRule)),
  expected: "a comma-separated list of host or host:port, such as localhost:11434",
};

export const PROVIDER_IDS: Kind<string[]> = {
  schema: list.transform((ids) => ids.map((id) => id.toLowerCase())),
  expected: "a comma-separated list of provider ids",
};

export const RETURN_URLS: Kind<string[]> = {
  schema: list.pipe(z.array(z.string().refine((url) => URL.canParse(url) && !url.includes("*")))),
  expected: "a comma-separated list of full URLs, such as myapp://connected",
};

export function parseSetting<T>(
  name: string,
  raw: string | undefined,
  kind: Kind<T>,
): T | undefined {
  const value = raw?.trim();
  if (!value) return undefined;

  const parsed = kind.schema.safeParse(value);
  if (parsed.success) return parsed.data;

  const found = kind.isSecret ? "" : `, not ${JSON.stringify(value)}`;

  throw setupError(`${name} must be ${kind.expected}${found}.`);
}
