/** The shared suite's cases in which the service fails. Each returns the problems that it found. */
import type { Service } from "./local-service";
import { probesOf, startProbe } from "./probes";
import { DUMMY_KEY } from "./test-scene";
import { type Observation, reaching, type Trial } from "./trial";

const HANG_LIMIT_MS = 250;

/** The code of a failure that a tool reports itself, with `isError`. */
const REPORTED_BY_TOOL = "tool_error";

export const unavailable: Service = () =>
  Response.json({ message: "It broke." }, { status: 500, headers: { "retry-after": "0" } });

export async function wrongKey(trial: Trial): Promise<string[]> {
  const refuse: Service = () => Response.json({ message: "Bad key." }, { status: 401 });

  return mustFail(await trial.runAll(refuse, DUMMY_KEY), [
    "credential_rejected",
    "needs_reconnect",
  ]);
}

export async function rateLimit(trial: Trial): Promise<string[]> {
  const limit: Service = () =>
    Response.json({ message: "Slow down." }, { status: 429, headers: { "retry-after": "600" } });

  const seen = await trial.runAll(limit, DUMMY_KEY);

  return [...mustFail(seen, ["service_rate_limited"]), ...sentAgain(seen, "before Retry-After")];
}

export async function serverError(trial: Trial): Promise<string[]> {
  const seen = await trial.runAll(unavailable, DUMMY_KEY);
  const writes = seen.map((each) => ({
    ...each,
    requests: each.requests.filter(({ method }) => each.probe.isWrite && method !== "GET"),
  }));

  return [...mustFail(seen, ["service_error"]), ...sentAgain(writes, "although it writes")];
}

export async function html(trial: Trial): Promise<string[]> {
  const page: Service = () =>
    new Response("<!doctype html><title>Sign in to this network</title>", {
      headers: { "content-type": "text/html" },
    });

  return mustFail(await trial.runAll(page, DUMMY_KEY), [
    "bad_reply",
    "page_changed",
    "denied",
    "outcome_unknown",
  ]);
}

/** The limits are cut short for this case alone, and its probes run at once. */
export async function hang(trial: Trial): Promise<string[]> {
  const asking = reaching(await trial.runAll(unavailable, DUMMY_KEY)).map(
    ({ probe }) => probe.name,
  );

  const { limits } = trial.server.app.config;
  const usual = { ...limits };
  const { service } = trial;
  service.handle = () => new Promise(() => {});

  try {
    const { scene, accounts } = await trial.sceneWith([DUMMY_KEY]);
    if (asking.includes("start")) limits.startTimeoutMs = HANG_LIMIT_MS;

    const started = await startProbe(scene).run();
    const probes = (await probesOf(scene, accounts.at(0))).filter(({ name }) =>
      asking.includes(name),
    );

    limits.toolTimeoutMs = limits.maxToolTimeoutMs = limits.browseTimeoutMs = HANG_LIMIT_MS;
    const results = await Promise.all(probes.map((probe) => probe.run()));

    return [
      ...(asking.includes("start") && !started.hasFailed ? ["start: it did not fail"] : []),
      ...probes.flatMap(({ name }, at) =>
        wrongFailure(name, results[at], ["timeout", "outcome_unknown"]),
      ),
      ...(await leftOpen(trial)),
    ];
  } finally {
    Object.assign(limits, usual);
  }
}

async function leftOpen({ service }: Trial): Promise<string[]> {
  const open = (): string[] =>
    service.requests
      .filter(({ signal }) => !signal.aborted)
      .map(({ method, path }) => `${method} ${path}: it was left open after the deadline`);

  for (let tries = 0; tries < 200 && open().length > 0; tries++) await Bun.sleep(25);

  return open();
}

function mustFail(observations: Observation[], codes: string[]): string[] {
  return reaching(observations).flatMap((seen) => wrongFailure(seen.probe.name, seen, codes));
}

function wrongFailure(
  name: string,
  { hasFailed, code, message }: Omit<Observation, "probe" | "requests">,
  codes: string[],
): string[] {
  if (!hasFailed) return [`${name}: the failure looks like success`];
  if (!code || code === REPORTED_BY_TOOL || codes.includes(code)) return [];

  return [`${name}: it gave ${code} and not ${codes.join(" or ")}: ${message}`];
}

function sentAgain(observations: Observation[], although: string): string[] {
  return observations
    .filter(({ requests }) => {
      const lines = requests.map(({ method, url, text }) => `${method} ${url} ${text}`);

      return new Set(lines).size < lines.length;
    })
    .map(({ probe }) => `${probe.name}: it sent a request again ${although}`);
}
