/** The cases about what a provider declares, and about whose credential goes where. */
import { Redactor } from "../accounts/secrets/redactor";
import { addressesOf } from "../providers/addresses";
import { ACCOUNT_TYPE, needsAccount } from "../providers/definition";
import { adviceOn } from "../providers/validate/advice";
import { formatIssue } from "../providers/validate/tool";
import { unavailable } from "./failure-cases";
import type { Service, ServiceRequest } from "./local-service";
import { probesOf, toolsOf } from "./probes";
import { DUMMY_KEY } from "./test-scene";
import { type Observation, reaching, type Trial } from "./trial";

const KEYS = ["first-key-0123456789", "second-key-9876543210"];

/** The suite's server overrides every fixed URL with one under this origin. */
export const MOVED_ORIGIN = "https://moved.example";

export async function schemas(trial: Trial): Promise<string[]> {
  const seen = await trial.runAll(unavailable, DUMMY_KEY);
  const { scene } = await trial.sceneWith([DUMMY_KEY]);
  const { failures } = await scene.tools();
  const tools = trial.withoutSkipped(await toolsOf(scene));

  return [
    ...failures.filter(({ tool }) => tool).map(({ tool, error }) => `${tool}: ${error.message}`),
    ...tools.flatMap((tool) => [...adviceOn(tool)].map(formatIssue)),
    ...seen
      .filter(({ code }) => code === "invalid_input" || code === "provider_error")
      .map(
        ({ probe, message }) =>
          `${probe.name}: made-up arguments did not work. Give its schema examples, or give checks.inputs. The error was: ${message}`,
      ),
  ];
}

export async function twoAccounts(trial: Trial): Promise<string[]> {
  trial.service.handle = unavailable;

  const { scene, accounts } = await trial.sceneWith(KEYS);
  const probes = await probesOf(scene, accounts[0]);
  const problems: string[] = [];

  for (const [index, { accountId }] of accounts.entries()) {
    trial.service.handle = signingIn(unavailable, KEYS[index]);

    const seen = reaching(await trial.observeEach(probes, accountId));
    const has = (key: string, requests: ServiceRequest[]): boolean =>
      requests.some((request) => new Redactor([key]).finds(wholeOf(request)));

    for (const { probe } of seen.filter(({ requests }) => has(KEYS[1 - index], requests)))
      problems.push(`${probe.name}: it sent the other account's key`);

    // A signed request has no key in it, but has the account's other values.
    const marks = [KEYS[index], Bun.hash(KEYS[index]).toString(36)];
    const isMarked = ({ requests }: Observation): boolean =>
      marks.some((mark) => has(mark, requests));

    // A browser's credential is the cookie set by its previous request.
    const again = seen.some(isMarked) ? [] : await trial.observeEach([seen[0].probe], accountId);

    if (![...seen, ...again].some(isMarked))
      problems.push("No request carried the chosen account's credential");
  }

  const unnamed = probes.filter(({ name }) => name.startsWith(`${trial.provider.id}_`));

  for (const { probe, code, requests } of await trial.observeEach(unnamed)) {
    if (requests.length > 0 || code !== "account_required")
      problems.push(`${probe.name}: with no account named, it did not ask for one`);
  }

  return problems;
}

/** The service repeats the whole request, as an error and as a result. */
export async function secrets(trial: Trial): Promise<string[]> {
  const echo =
    (status: number): Service =>
    (request) => {
      const message = `${wholeOf(request)} ${DUMMY_KEY} ${btoa(DUMMY_KEY)}`;

      return Response.json({ message, error: { message } }, { status });
    };

  const redactor = new Redactor([DUMMY_KEY]);
  const seen = [
    ...reaching(await trial.runAll(signingIn(echo(400), DUMMY_KEY), DUMMY_KEY)),
    ...(await trial.runAll(signingIn(echo(200), DUMMY_KEY), DUMMY_KEY)),
  ];

  const strays = seen.flatMap(({ probe, requests }) =>
    requests
      .filter((request) => isElsewhere(trial, request) && redactor.finds(wholeOf(request)))
      .map(({ headers }) => `${probe.name}: it sent the key to ${headers.host}`),
  );

  return [
    ...seen
      .filter(({ shown }) => shown.includes(DUMMY_KEY) || redactor.finds(shown))
      .map(({ probe }) => `${probe.name}: the key is in its answer`),
    ...strays,
  ];
}

export async function browse(trial: Trial): Promise<string[]> {
  const { provider } = trial;
  const browsed = provider.assetTypes.filter(({ parent, crud }) => parent && !crud?.create);

  if (!provider.browse)
    return browsed.map(({ id }) => `browse ${id}: the type has a parent, and there is no browse`);

  trial.service.handle = () => ({});

  const problems: string[] = [];
  const empty = await trial.emptyScene();

  for (const { id } of needsAccount(provider) ? provider.assetTypes : []) {
    const { needsConnection, items } = await empty.browse(id);
    if (!needsConnection || items.length > 0)
      problems.push(`browse ${id}: with no account, it does not ask for one`);
  }

  const { scene, accounts } = await trial.sceneWith([DUMMY_KEY]);
  const listed = accounts.length > 0 ? (await scene.browse(ACCOUNT_TYPE)).items : [];

  if (listed.length !== accounts.length)
    problems.push("browse account: it does not list the account. Use browseAccounts for that type");

  // An unexpected reply must give items or a proper error, not a TypeError.
  const probes = (await probesOf(scene)).filter(({ name }) => name.startsWith("browse "));

  for (const { probe, shown } of await trial.observeEach(probes)) {
    if (/is not (a function|an object|iterable)/.test(shown))
      problems.push(`${probe.name}: it crashed on a reply of another shape. Give http a schema`);
  }

  return problems;
}

export async function baseUrl(trial: Trial): Promise<string[]> {
  return reaching(await trial.runAll(unavailable, DUMMY_KEY)).flatMap(({ probe, requests }) =>
    requests
      .filter((request) => isElsewhere(trial, request))
      .slice(0, 1)
      .map(
        ({ headers }) => `${probe.name}: it went to ${headers.host}, which no operator can move`,
      ),
  );
}

/** The same service, which also gives a browser that session. */
function signingIn(service: Service, session: string): Service {
  return async (request) => {
    const reply = await service(request);
    if (reply instanceof Response)
      reply.headers.set("set-cookie", `session=${session}; HttpOnly; Path=/`);

    return reply;
  };
}

/** Only a provider with fixed addresses says where its requests belong. */
function isElsewhere({ provider }: Trial, { url }: ServiceRequest): boolean {
  return Object.keys(addressesOf(provider)).length > 0 && !url.startsWith(`${MOVED_ORIGIN}/`);
}

function wholeOf({ url, headers, text }: ServiceRequest): string {
  return `${url} ${JSON.stringify(headers)} ${text}`;
}
