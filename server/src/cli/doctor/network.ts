import { messageOf, systemCodeOf } from "../../lib/errors";
import { localUrl } from "../../lib/http/hosts";
import type { Config } from "../../platform/config";
import { readOperatorFile } from "../../platform/lifecycle/operator-file";
import { REQUEST_ID_HEADER } from "../../platform/request-scope";
import { type Finding, fault, ok, warning } from "./finding";

export interface Running {
  url: string;
  isHealthy: boolean;
}

const TIMEOUT_MS = 5_000;

const LOOPBACK = /^(localhost|127(\.\d+){3}|\[?::1\]?)$/;

export async function findRunning(config: Config): Promise<Running | undefined> {
  const { dataDir, databaseUrl, host, port } = config;
  const recorded = databaseUrl ? undefined : readOperatorFile(dataDir)?.url;

  // An invalid host is reported by the port check.
  const configured = await Promise.try(() => localUrl(host, port)).catch(() => undefined);

  for (const url of new Set([recorded, port === 0 ? undefined : configured])) {
    const running = url && (await askHealth(url));
    if (running) return running;
  }

  return undefined;
}

/** Returns undefined unless the server that answers is Patchbay. */
async function askHealth(url: string): Promise<Running | undefined> {
  const response = await fetch(`${url}/health`, {
    signal: AbortSignal.timeout(TIMEOUT_MS),
    redirect: "manual",
    proxy: false,
  }).catch(() => undefined);

  const isOurs =
    response?.headers.has(REQUEST_ID_HEADER) &&
    response.headers.get("content-type")?.includes("json");

  return response && isOurs ? { url, isHealthy: response.ok } : undefined;
}

export function checkPort({ host, port }: Config, running: Running | undefined): Finding[] {
  if (running?.isHealthy) return [ok(`Patchbay is serving on ${running.url}.`)];
  if (running)
    return [fault(`Patchbay runs on ${running.url}, and cannot serve now. Its log says why.`)];

  try {
    Bun.listen({ hostname: host, port, exclusive: true, socket: { data(): void {} } }).stop(true);

    return [ok(`None is running, and port ${port} on ${host} is free.`)];
  } catch (thrown) {
    return [
      fault(
        systemCodeOf(thrown) === "EADDRINUSE"
          ? `Something else has port ${port} on ${host}. Stop it, or set PORT to another.`
          : `Cannot listen on ${host}, port ${port}: ${messageOf(thrown)}. Correct HOST or PORT.`,
      ),
    ];
  }
}

export async function checkPublicUrl(
  { publicUrl, host }: Config,
  running: Running | undefined,
): Promise<Finding[]> {
  if (!publicUrl) {
    return LOOPBACK.test(host)
      ? [ok("The server listens on this machine alone, and needs none.")]
      : [warning("Links and OAuth redirects may not reach the server. Set PATCHBAY_PUBLIC_URL.")];
  }

  const { protocol, hostname } = new URL(publicUrl);
  const findings: Finding[] = [];

  if (protocol === "http:" && !LOOPBACK.test(hostname))
    findings.push(warning(`${publicUrl} carries passwords in the clear. Put HTTPS in front.`));

  if (running && !(await askHealth(publicUrl)))
    findings.push(
      warning(
        `No Patchbay answers at ${publicUrl} from here. Check its DNS, proxy and certificate.`,
      ),
    );

  return findings.length > 0
    ? findings
    : [ok(`${publicUrl} ${running ? "answers" : "was not tried, since no server runs"}.`)];
}

export async function checkRedis({ redisUrl }: Config): Promise<Finding[]> {
  if (!redisUrl) return [ok("None is set, so each server counts its rate limits by itself.")];

  const { Redis } = await import("ioredis");
  const { host } = new URL(redisUrl);
  const redis = new Redis(redisUrl, {
    lazyConnect: true,
    retryStrategy: () => null,
    connectTimeout: TIMEOUT_MS,
    commandTimeout: TIMEOUT_MS,
  });

  // The command fails only with "Connection is closed", and this has the reason.
  let cause: unknown;
  redis.on("error", (error) => {
    cause ??= error;
  });

  try {
    await redis.ping();

    return [ok(`${host} answers.`)];
  } catch (thrown) {
    const reason = messageOf(cause ?? thrown);

    return [fault(`Cannot use ${host}: ${reason}. Start Redis, or correct REDIS_URL.`)];
  } finally {
    redis.disconnect();
  }
}
