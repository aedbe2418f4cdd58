/** The commands that open the database: `keys rotate` and `reset-password`. */
import { existsSync } from "node:fs";
import { createResetLink } from "../identity/passwords";
import { type ErrorBody, PatchbayError, setupError, systemCodeOf } from "../lib/errors";
import { localUrl } from "../lib/http/hosts";
import { type Config, readConfig } from "../platform/config";
import { type Rotation, rotateKeys } from "../platform/crypto/key-rotation";
import { keyIdOf } from "../platform/crypto/keyring";
import { openStore, type Store } from "../platform/db/store";
import { readOperatorFile } from "../platform/lifecycle/operator-file";

export async function rotateKeysCommand(): Promise<void> {
  const config = readConfig(process.env);
  const expectedKeyId = config.secretKeys && keyIdOf(config.secretKeys[0]);

  const rotation = await operate(config, "rotate-keys", { expectedKeyId }, (store) =>
    rotateKeys(store, expectedKeyId),
  );
  console.log(describeRotation(rotation));

  if (rotation.unreadable.length > 0) {
    throw setupError(
      `These secrets cannot be decrypted, and were left as they are: ${rotation.unreadable.join(", ")}.`,
    );
  }
}

export async function resetPasswordCommand(email: string): Promise<void> {
  const { url } = await operate(readConfig(process.env), "reset-link", { email }, (store) =>
    createResetLink(store, email),
  );

  console.log(`This link sets a new password for ${email}. It works once, for an hour:\n${url}`);
}

function describeRotation({ keyId, resealed, unusedKeyIds, source }: Rotation): string {
  const lines = [
    `The key ${keyId}, the first in ${source}, now encrypts. Secrets encrypted again: ${resealed}.`,
  ];

  if (unusedKeyIds.length > 0) {
    lines.push(
      `No stored secret needs ${unusedKeyIds.join(", ")} any more. Remove them once no backup does.`,
    );
  } else if (resealed === 0) {
    lines.push(`To change keys, put a new one first in ${source}, restart, and run this again.`);
  }

  return lines.join("\n");
}

/** Only one process can open the embedded database, so a running server does the work. */
async function operate<T>(
  config: Config,
  route: string,
  body: object,
  directly: (store: Store) => Promise<T>,
): Promise<T> {
  const answer = config.databaseUrl ? undefined : await askServer<T>(config, route, body);
  if (answer) return answer;

  if (!config.databaseUrl && !existsSync(config.dataDir)) throw noData(config);

  await using cleanup = new AsyncDisposableStack();
  const { store } = await openStore(
    config,
    config.publicUrl ?? localUrl(config.host, config.port),
    cleanup,
  );

  return await directly(store);
}

export function noData({ dataDir }: Config): PatchbayError {
  return setupError(
    `There is no data in ${dataDir}. Use the server's PATCHBAY_DATA_DIR or DATABASE_URL.`,
  );
}

/** Returns undefined if no server is running, even if one has left its `server.json` behind. */
export async function askServer<T>(
  { dataDir }: Config,
  route: string,
  body: object,
): Promise<T | undefined> {
  const access = readOperatorFile(dataDir);
  if (!access) return undefined;

  const response = await fetch(`${access.url}/api/operator/${route}`, {
    method: "POST",
    headers: { authorization: `Bearer ${access.token}` },
    body: JSON.stringify(body),
    proxy: false,
    timeout: false,
  }).catch((thrown: unknown) => {
    if (systemCodeOf(thrown) === "ECONNREFUSED") return undefined;

    throw new PatchbayError(
      "interrupted",
      "The connection to the server was lost before it answered. Nothing is lost: run this again.",
    );
  });

  // Something else has that port now.
  if (
    !response ||
    response.status === 401 ||
    !response.headers.get("content-type")?.includes("json")
  )
    return undefined;

  const answer: T & { error: ErrorBody } = await response.json();
  if (!response.ok) throw PatchbayError.from(answer.error);

  return answer;
}
