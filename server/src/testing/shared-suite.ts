/** The tests that every provider gets, without being asked. */
import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import type { Environment } from "../platform/config";
import { addressesOf, addressVariable } from "../providers/addresses";
import { SUITE_CASES, type SuiteCase } from "../providers/checks";
import { ACCOUNT_TYPE, isActive } from "../providers/definition";
import type { UnifiedProvider } from "../providers/unified";
import { baseUrl, browse, MOVED_ORIGIN, schemas, secrets, twoAccounts } from "./contract-cases";
import { hang, html, rateLimit, serverError, wrongKey } from "./failure-cases";
import { LocalService } from "./local-service";
import { startTestServer, type TestServer } from "./test-server";
import { Trial } from "./trial";

const CASES: Record<SuiteCase, { title: string; problemsIn(trial: Trial): Promise<string[]> }> = {
  schemas: { title: "its tools are legal, rightly marked, and can be called", problemsIn: schemas },
  wrongKey: { title: "a wrong key is reported as such", problemsIn: wrongKey },
  rateLimit: { title: "a 429 is reported, and its wait is kept", problemsIn: rateLimit },
  serverError: { title: "a 500 is reported, and no write is sent twice", problemsIn: serverError },
  html: { title: "HTML in place of JSON is a failure", problemsIn: html },
  hang: { title: "a service that hangs is left at the deadline", problemsIn: hang },
  twoAccounts: { title: "two accounts stay apart", problemsIn: twoAccounts },
  secrets: { title: "its key reaches no answer and no other host", problemsIn: secrets },
  browse: { title: "browsing keeps its shape", problemsIn: browse },
  baseUrl: { title: "an operator can move every request", problemsIn: baseUrl },
};

const TIMEOUT_MS = 120_000;

export interface Suite {
  /** What the case finds wrong with the provider. */
  problemsOf(providerId: string, suiteCase: SuiteCase): Promise<string[]>;
  stop(): Promise<void>;
}

/** `further` are registered too. The others must be built in, or in the folder of `PATCHBAY_PROVIDERS`. */
export async function startSuite(
  providers: UnifiedProvider[],
  further: UnifiedProvider[] = [],
  env: Environment = {},
): Promise<Suite> {
  const moves = providers.flatMap((provider) =>
    Object.keys(addressesOf(provider)).map((name) => [
      addressVariable(provider.id, name),
      `${MOVED_ORIGIN}/${provider.id}/${name}`,
    ]),
  );

  const service = new LocalService(() => ({}));
  const server: TestServer = await startTestServer(
    {
      ...env,
      ...Object.fromEntries(moves),
      PATCHBAY_PROVIDERS: process.env.PATCHBAY_PROVIDERS,
      // No page here has what a step looks for.
      PATCHBAY_BROWSER_STEP_MS: "300",
      PATCHBAY_LOG_LEVEL: "silent",
    },
    { providers: further, standIn: () => service.fetch },
  );

  return {
    async problemsOf(providerId, suiteCase): Promise<string[]> {
      const trial = new Trial(server, service, server.app.registry.get(providerId), suiteCase);

      return [...new Set(await CASES[suiteCase].problemsIn(trial))];
    },
    async stop(): Promise<void> {
      await server.stop();
      service.stop();
    },
  };
}

/** `env` has the settings that the providers are made from. */
export function describeSharedSuite(providers: UnifiedProvider[], env: Environment = {}): void {
  describe("the shared suite", () => {
    let suite: Suite;

    beforeAll(async () => {
      suite = await startSuite(providers, [], env);
    }, TIMEOUT_MS);
    afterAll(() => suite?.stop(), TIMEOUT_MS);

    for (const provider of providers.filter(isActive)) {
      for (const suiteCase of SUITE_CASES) {
        const title = `${provider.id}, ${suiteCase}: ${CASES[suiteCase].title}`;
        const reason = reasonToSkip(provider, suiteCase);

        test.skipIf(Boolean(reason))(
          reason ? `${title} (skipped: ${reason})` : title,
          async () => expect(await suite.problemsOf(provider.id, suiteCase)).toEqual([]),
          TIMEOUT_MS,
        );
      }
    }
  });
}

/** The provider's own reason, or one that follows from what it declares. */
function reasonToSkip(provider: UnifiedProvider, suiteCase: SuiteCase): string | undefined {
  const stated = provider.checks?.skip?.[suiteCase];
  if (typeof stated === "string") return stated;

  const hasAccounts = provider.assetTypes.some(({ id }) => id === ACCOUNT_TYPE);
  const needsKey = ["wrongKey", "twoAccounts", "secrets"].includes(suiteCase);

  if (provider.auth.type === "device" && suiteCase !== "schemas") return "it has no service";
  if (needsKey && !hasAccounts) return "it has no accounts";

  if (suiteCase === "twoAccounts" && provider.supportsMultipleConnections === false)
    return "it takes one account";
  if (suiteCase === "twoAccounts" && provider.separateAccounts)
    return "each account has tools of its own";
  if (suiteCase === "baseUrl" && Object.keys(addressesOf(provider)).length === 0)
    return "it declares no fixed address";

  return undefined;
}
