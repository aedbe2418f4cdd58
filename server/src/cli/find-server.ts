import { quote, setupError } from "../lib/errors";
import { localUrl } from "../lib/http/hosts";
import { readConfig } from "../platform/config";
import { readOperatorFile } from "../platform/lifecycle/operator-file";

/** The origin of the server that a client command talks to. */
export function findServer(given: string | undefined): string {
  const text = given || process.env.PATCHBAY_URL || urlFromSettings();
  const url = URL.parse(text);
  if (url && /^https?:$/.test(url.protocol)) return url.origin;

  throw setupError(`${quote(text)} is not an http or https address.`);
}

export function checkToken(token: string): void {
  if (!/^[!-~]+$/.test(token)) throw setupError("The token contains an invalid character.");
}

function urlFromSettings(): string {
  const { dataDir, publicUrl, host, port } = readConfig(process.env);

  return readOperatorFile(dataDir)?.url ?? publicUrl ?? localUrl(host, port);
}
