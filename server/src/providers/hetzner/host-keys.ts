/** Trust on first use. Keys are stored by server id, since Hetzner reassigns IP addresses. */
import { createHash } from "node:crypto";
import { accountMemory, PatchbayError } from "patchbay";

/** Returns a check that remembers a server's first key, and throws for any other. */
export function hostKeyCheck(serverId: number): (key: Buffer) => Promise<void> {
  // Taken now, since the check runs in a socket's callback.
  const memory = accountMemory();

  return async (key) => {
    const offered = fingerprintOf(key);
    const trusted = await memory.setOnce(nameOf(serverId), offered);
    if (offered === trusted) return;

    throw new PatchbayError(
      "conflict",
      `The host key of server ${serverId} has changed from ${trusted} to ${offered}. No sign-in and no command was sent.`,
      {
        suggestion:
          "The server may have been reinstalled, or another machine may be posing as it. Show a person both fingerprints. Only if they vouch for the new one, call hetzner_accept_host_key.",
      },
    );
  };
}

/** Returns the fingerprint that was trusted before. */
export async function trustHostKey(
  serverId: number,
  fingerprint: string,
): Promise<string | undefined> {
  const before = await accountMemory().get<string>(nameOf(serverId));
  await accountMemory().set(nameOf(serverId), fingerprint);

  return before;
}

export function forgetHostKey(serverId: number): Promise<void> {
  return accountMemory().delete(nameOf(serverId));
}

function nameOf(serverId: number): string {
  return `host key ${serverId}`;
}

/** As `ssh-keygen -l` prints it. */
function fingerprintOf(key: Buffer): string {
  return `SHA256:${createHash("sha256").update(key).digest("base64").replace(/=+$/, "")}`;
}
