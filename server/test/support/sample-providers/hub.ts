import { scratchFolder } from "../scratch";
import { HUB_ENV, hubSources, startOidc } from "../servers/oidc";
import { freePort } from "../wait";

/** An authorization server, and the settings of a Patchbay that is registered with it and has its providers. */
export async function startHub() {
  const port = freePort();
  const publicUrl = `http://127.0.0.1:${port}`;
  const oidc = await startOidc([`${publicUrl}/auth/hub/callback`]);

  const env = {
    ...HUB_ENV,
    PORT: String(port),
    PATCHBAY_PUBLIC_URL: publicUrl,
    PATCHBAY_PROVIDERS: scratchFolder(hubSources(oidc.url)),
  };

  return Object.assign(oidc, { env });
}

/** Lets the stored tokens run out, without the wait. */
export const EXPIRE_GRANTS =
  "update grants set expires_at = now() - interval '1 second', refreshed_at = now() - interval '1 hour'";
