import { PatchbayError } from "../../lib/errors";
import type { Config } from "../../platform/config";
import type { Inspection } from "../../platform/db/inspect";
import { hasOAuth } from "../../providers/oauth-definition";
import type { ProviderRegistry } from "../../providers/registry";
import { launchChromium } from "../../runtime/browser/chromium";
import { type Finding, ok, warning } from "./finding";

const SHORTEST_TOKEN = 20;

/** Bun's default limit on concurrent requests. */
const BUN_REQUESTS = 256;

export function checkSettings(config: Config): Finding[] {
  const findings = [ok("Every setting is valid.")];

  const tokens = {
    PATCHBAY_ADMIN_TOKEN: config.adminToken,
    PATCHBAY_METRICS_TOKEN: config.metricsToken,
  };

  for (const [name, token] of Object.entries(tokens)) {
    if (token && token.length < SHORTEST_TOKEN)
      findings.push(warning(`${name} is short. Generate one with "openssl rand -hex 32".`));
  }

  const requests = Number(config.readVariable("BUN_CONFIG_MAX_HTTP_REQUESTS")) || BUN_REQUESTS;

  if (requests <= config.limits.orgCalls + config.limits.orgRuns) {
    findings.push(
      warning(
        `Bun sends ${requests} requests at once, which one organisation can use up. Set BUN_CONFIG_MAX_HTTP_REQUESTS to 65535, as the patchbay command does.`,
      ),
    );
  }

  return findings;
}

/** Only where something suggests that the server will drive websites. */
export async function checkBrowser(config: Config): Promise<Finding[]> {
  if (config.enabled.length === 0 && !config.browserPath) return [];

  try {
    await using browser = await launchChromium(config);

    return [
      ok(
        `Chromium ${browser.version()} starts, with its sandbox ${config.browserSandbox ? "on" : "off"}.`,
      ),
    ];
  } catch (thrown) {
    if (!(thrown instanceof PatchbayError)) throw thrown;

    return [
      warning(`No website can be driven. ${thrown.message} ${thrown.details.suggestion ?? ""}`),
    ];
  }
}

export function checkOAuthApps(
  { oauthApps }: Config,
  registry: ProviderRegistry,
  stored: Inspection | undefined,
): Finding[] {
  // A provider with a device flow alone has no use for a secret.
  const mayNeedSecret = (id: string): boolean => {
    const provider = registry.find(id);

    return hasOAuth(provider) && Boolean(provider.oauth.authorizeUrl);
  };

  const ofOperator = [...oauthApps]
    .filter(([id, { clientSecret }]) => !clientSecret && mayNeedSecret(id))
    .map(([id]) => `PATCHBAY_${id.toUpperCase()}_CLIENT`)
    .map((name) => `${name}_ID has no secret. Unless it is a public client, set ${name}_SECRET.`);

  const ofOrganisations = (stored?.appsWithoutSecret ?? [])
    .filter(mayNeedSecret)
    .map(
      (id) =>
        `An organisation's app for ${id} has no secret. Unless it is a public client, an owner must enter one on the OAuth page.`,
    );

  const findings = [...ofOperator, ...ofOrganisations].map(warning);

  return findings.length > 0
    ? findings
    : [ok(stored ? "None lacks a secret." : "None in the settings lacks a secret.")];
}
