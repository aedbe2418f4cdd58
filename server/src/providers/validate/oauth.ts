import { quote } from "../../lib/errors";
import { ACCOUNT_TYPE, isActive } from "../definition";
import { connectMethodsOf, oauthProviderIdOf, oauthProviderOf } from "../oauth-definition";
import type { UnifiedProvider } from "../unified";
import { issue, type ValidationIssue } from "./tool";

const NEEDS = { oauth: "authorizeUrl", device_code: "deviceUrl, or device", form: "fields" };

/** Whether every way of connecting that a provider promises can work. */
export function* checkOAuth(
  provider: UnifiedProvider,
  find: (id: string) => UnifiedProvider | undefined,
): Generator<ValidationIssue> {
  if (!isActive(provider)) return;

  const ownerId = oauthProviderIdOf(provider);
  const owner = oauthProviderOf(provider, find);

  if (!owner && ownerId !== provider.id) {
    const fix = "Name a provider that has oauth, and register it before this one.";
    yield issue("oauthProvider", `${quote(ownerId)} has no OAuth to share`, fix);
    return;
  }

  if (!owner && provider.auth.type === "oauth") {
    const fix =
      "Add oauth: { authorizeUrl, tokenUrl }, or share another provider's with auth.oauthProvider.";
    yield issue("auth", "the OAuth endpoints are not declared", fix);
    return;
  }

  const methods = connectMethodsOf(provider, find);

  if (owner && methods.every((method) => method === "form")) {
    yield issue("oauth", "there is no way to sign in", "Add authorizeUrl, deviceUrl or device.");
  }

  if (provider.oauth?.optIn && (methods[0] !== "form" || provider.auth.type === "oauth")) {
    yield issue(
      "oauth.optIn",
      "without the sign-in there would be no way to connect",
      'Give the account the method "form", or remove optIn.',
    );
  }

  for (const type of provider.assetTypes) {
    const method = type.crud?.create?.method ?? "form";
    const location = `asset type ${quote(type.id)}, crud.create`;

    if (method !== "form" && type.id !== ACCOUNT_TYPE) {
      yield issue(location, "only an account is made by signing in", 'Use the method "form".');
    } else if (method !== "form" && !methods.includes(method)) {
      yield issue(
        location,
        `the method ${quote(method)} has no endpoint`,
        `Give oauth its ${NEEDS[method]}.`,
      );
    }
  }
}
