import { resolve } from "node:path";
import { messageOf, setupError } from "../lib/errors";
import { DEFAULT_MAX_REPLY_BYTES } from "../lib/http/bounded-fetch";
import type { HostRule } from "../lib/http/hosts";
import type { OAuthApp } from "../lib/oauth";
import * as kinds from "./setting-kinds";

export type Environment = Record<string, string | undefined>;

/** Each limit's setting and default. */
export const LIMITS = {
  bodyBytes: ["PATCHBAY_MAX_BODY_BYTES", 1024 * 1024],
  uploadBytes: ["PATCHBAY_MAX_UPLOAD_BYTES", 25 * 1024 * 1024],
  fileBytes: ["PATCHBAY_MAX_FILE_BYTES", 50 * 1024 * 1024],
  importTimeoutMs: ["PATCHBAY_IMPORT_TIMEOUT_MS", 120_000],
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
  connections: ["PATCHBAY_MAX_CONNECTIONS", 1_000],
  browserContexts: ["PATCHBAY_MAX_BROWSER_CONTEXTS", 8],
  browserStepMs: ["PATCHBAY_BROWSER_STEP_MS", 15_000],
  modelTimeoutMs: ["PATCHBAY_MODEL_TIMEOUT_MS", 10 * 60_000],
  checkIntervalMs: ["PATCHBAY_CHECK_INTERVAL_MS", 5 * 60_000],
  contextChars: ["PATCHBAY_MAX_CONTEXT_CHARS", 16_000],
  devicePickUpMs: ["PATCHBAY_DEVICE_PICK_UP_MS", 10_000],
  oauthTimeoutMs: ["PATCHBAY_OAUTH_TIMEOUT_MS", 30_000],
  databaseTimeoutMs: ["PATCHBAY_DATABASE_TIMEOUT_MS", 3_000],
  serverTimeoutMs: ["PATCHBAY_SERVER_TIMEOUT_MS", 10_000],
  drainMs: ["PATCHBAY_DRAIN_MS", 25_000],
  requestsPerMinute: ["PATCHBAY_RATE_LIMIT", 6_000],
  signInAttempts: ["PATCHBAY_SIGN_IN_LIMIT", 10],
  modelTools: ["PATCHBAY_MAX_MODEL_TOOLS", 128],
  toolDefinitionChars: ["PATCHBAY_MAX_TOOL_DEFINITION_CHARS", 32_000],
  historyChars: ["PATCHBAY_MAX_HISTORY_CHARS", 400_000],
  modelAttempts: ["PATCHBAY_MODEL_ATTEMPTS", 5],
  modelBackoffMs: ["PATCHBAY_MODEL_BACKOFF_MS", 1_000],
  approvalTimeoutMs: ["PATCHBAY_APPROVAL_TIMEOUT_MS", 24 * 60 * 60_000],
  questionTimeoutMs: ["PATCHBAY_QUESTION_TIMEOUT_MS", 15 * 60_000],
  mcpWaitMs: ["PATCHBAY_MCP_WAIT_MS", 45_000],
  runSteps: ["PATCHBAY_MAX_RUN_STEPS", 50],
  accountCalls: ["PATCHBAY_MAX_ACCOUNT_CALLS", 128],
  orgCalls: ["PATCHBAY_MAX_ORG_CALLS", 512],
  callWaitMs: ["PATCHBAY_CALL_WAIT_MS", 5_000],
  accountRuns: ["PATCHBAY_MAX_ACCOUNT_RUNS", 128],
  orgRuns: ["PATCHBAY_MAX_ORG_RUNS", 256],
  orgStreams: ["PATCHBAY_MAX_ORG_STREAMS", 2_000],
} as const;

export type Limits = Record<keyof typeof LIMITS, number>;

export interface Config {
  host: string;
  port: number;
  /** Absent when it is derived from the host and the port. */
  publicUrl?: string;
  dataDir: string;
  databaseUrl?: string;
  /** The first key encrypts. Absent when the generated key is used. */
  secretKeys?: Buffer[];
  adminToken?: string;
  providersDir?: string;
  /** Providers that this server does not offer. */
  disabled: string[];
  /** Optional providers that it does offer. */
  enabled: string[];
  /** Absent when Chromium is looked for by its usual names. */
  browserPath?: string;
  browserSandbox: boolean;
  mcpServersFile?: string;
  logLevel: string;
  /** Without it, nothing is measured. */
  metricsToken?: string;
  keepCallsDays: number | "forever";
  keepEventsDays: number | "forever";
  limits: Limits;
  /** Addresses that replace providers' own, by provider id and then by name. */
  addresses: Map<string, Record<string, string>>;
  /** The operator's registrations with services, by provider id. */
  oauthApps: Map<string, OAuthApp>;
  redisUrl?: string;
  openSignUp: boolean;
  /** When off, an asset is checked only when a client reads it. */
  backgroundChecks: boolean;
  /** How often assets that are due are looked for. It has no setting: tests shorten it. */
  checkSweepMs: number;
  /** When off, a logo that is not in an installed package is a monogram. */
  fetchesLogos: boolean;
  /** Private hosts that an address from a user or a model may reach. */
  allowedHosts: HostRule[];
  /** Other names that a request's Host header may have. */
  extraHosts: HostRule[];
  /** App links that a sign-in at a service may return to. */
  returnUrls: string[];
  /** How many proxies in front of the server add to X-Forwarded-For. */
  trustedProxies: number;
  /** For the variables that providers declare. A blank one counts as unset. */
  readVariable(name: string): string | undefined;
}

type Read = <T>(name: string, kind: kinds.Kind<T>) => T | undefined;

/** Reads every setting. All invalid ones are reported together, before the server touches anything. */
export function readConfig(env: Environment): Config {
  const problems: string[] = [];

  const read: Read = (name, kind) => {
    try {
      return kinds.parseSetting(name, env[name], kind);
    } catch (thrown) {
      problems.push(messageOf(thrown));

      return undefined;
    }
  };

  /** The settings named PATCHBAY_<provider>_<suffix>, by provider id. */
  const readPerProvider = <T>(suffix: string, kind: kinds.Kind<T>): Map<string, T> =>
    new Map(
      Object.keys(env).flatMap((name): [string, T][] => {
        const providerId = new RegExp(`^PATCHBAY_([A-Z0-9]+)_${suffix}$`)
          .exec(name)?.[1]
          .toLowerCase();
        const value = providerId ? read(name, kind) : undefined;

        return providerId && value ? [[providerId, value]] : [];
      }),
    );

  const limits = Object.entries(LIMITS).map(([key, [name, fallback]]) => [
    key,
    read(name, kinds.LIMIT) ?? fallback,
  ]);

  const config: Config = {
    host: read("HOST", kinds.TEXT) ?? "127.0.0.1",
    port: read("PORT", kinds.wholeNumber(0, 65535)) ?? 4747,
    publicUrl: read("PATCHBAY_PUBLIC_URL", kinds.ORIGIN),
    dataDir: read("PATCHBAY_DATA_DIR", kinds.PATH) ?? resolve(".patchbay"),
    databaseUrl: read("DATABASE_URL", kinds.DATABASE_URL),
    secretKeys: read("PATCHBAY_SECRET_KEYS", kinds.KEYS),
    adminToken: read("PATCHBAY_ADMIN_TOKEN", kinds.TOKEN),
    providersDir: read("PATCHBAY_PROVIDERS", kinds.PATH),
    disabled: read("PATCHBAY_DISABLE", kinds.PROVIDER_IDS) ?? [],
    enabled: read("PATCHBAY_ENABLE", kinds.PROVIDER_IDS) ?? [],
    browserPath: read("PATCHBAY_BROWSER", kinds.TEXT),
    browserSandbox: read("PATCHBAY_BROWSER_SANDBOX", kinds.SWITCH) ?? true,
    mcpServersFile: read("PATCHBAY_MCP_SERVERS", kinds.PATH),
    logLevel: read("PATCHBAY_LOG_LEVEL", kinds.LOG_LEVEL) ?? "info",
    metricsToken: read("PATCHBAY_METRICS_TOKEN", kinds.TOKEN),
    keepCallsDays: read("PATCHBAY_KEEP_CALLS_DAYS", kinds.DAYS) ?? 90,
    keepEventsDays: read("PATCHBAY_KEEP_EVENTS_DAYS", kinds.DAYS) ?? 7,
    limits: Object.fromEntries(limits),
    addresses: readAddresses(env, read),
    oauthApps: pairApps(
      readPerProvider("CLIENT_ID", kinds.TEXT),
      readPerProvider("CLIENT_SECRET", kinds.TEXT),
    ),
    redisUrl: read("REDIS_URL", kinds.REDIS_URL),
    openSignUp: read("PATCHBAY_OPEN_SIGN_UP", kinds.SWITCH) ?? false,
    backgroundChecks: read("PATCHBAY_BACKGROUND_CHECKS", kinds.SWITCH) ?? true,
    checkSweepMs: 5_000,
    fetchesLogos: read("PATCHBAY_FETCH_LOGOS", kinds.SWITCH) ?? true,
    allowedHosts: read("PATCHBAY_ALLOW_HOSTS", kinds.HOSTS) ?? [],
    extraHosts: read("PATCHBAY_EXTRA_HOSTS", kinds.HOSTS) ?? [],
    returnUrls: read("PATCHBAY_RETURN_URLS", kinds.RETURN_URLS) ?? [],
    trustedProxies: read("PATCHBAY_TRUSTED_PROXIES", kinds.wholeNumber(0, 10)) ?? 0,
    readVariable: (name) => env[name]?.trim() || undefined,
  };

  if (problems.length > 0) throw setupError(problems.join("\n"));

  if (config.databaseUrl && !config.secretKeys) {
    throw setupError(
      `DATABASE_URL needs PATCHBAY_SECRET_KEYS too, so that every server has the same keys. It must be ${kinds.KEYS.expected}.`,
    );
  }

  return config;
}

function readAddresses(env: Environment, read: Read): Config["addresses"] {
  const addresses: Config["addresses"] = new Map();

  for (const variable of Object.keys(env)) {
    const [, providerId, name] = /^PATCHBAY_([A-Z0-9]+)_([A-Z]+)_URL$/.exec(variable) ?? [];
    const url = name && read(variable, kinds.WEB_URL);

    if (url) addresses.getOrInsert(providerId.toLowerCase(), {})[name.toLowerCase()] = url;
  }

  return addresses;
}

function pairApps(ids: Map<string, string>, secrets: Map<string, string>): Map<string, OAuthApp> {
  for (const providerId of secrets.keys().filter((id) => !ids.has(id))) {
    const name = `PATCHBAY_${providerId.toUpperCase()}_CLIENT`;

    throw setupError(`${name}_SECRET needs ${name}_ID too.`);
  }

  return new Map(
    [...ids].map(([id, clientId]) => [id, { clientId, clientSecret: secrets.get(id) }]),
  );
}
