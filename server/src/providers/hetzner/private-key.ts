import { createPrivateKey } from "node:crypto";
import { type Asset, messageOf, PatchbayError } from "patchbay";
import type { ParsedKey } from "ssh2";

const PKCS8 = /^-----BEGIN (ENCRYPTED )?PRIVATE KEY-----/;

export async function readPrivateKey(account: Asset | undefined): Promise<ParsedKey> {
  const text: string | undefined = account?.fields.ssh_private_key;
  const passphrase: string | undefined = account?.fields.ssh_passphrase;

  if (!text) {
    throw new PatchbayError("not_configured", "This account has no SSH private key.", {
      suggestion: "A person must edit the account, and add a key that the server lets in.",
    });
  }

  const { utils } = (await import("ssh2")).default;

  try {
    const key = utils.parseKey(PKCS8.test(text) ? toOlderPem(text, passphrase) : text, passphrase);

    if (key instanceof Error) throw key;
    if (!key.isPrivateKey()) throw new Error("it is a public key");

    return key;
  } catch (thrown) {
    throw new PatchbayError(
      "not_configured",
      `The account's SSH private key cannot be read: ${messageOf(thrown)}`,
      { suggestion: "A person must edit the account, and check the key and its passphrase." },
    );
  }
}

/** OpenSSL writes PKCS #8, which ssh2 does not read. */
function toOlderPem(text: string, passphrase: string | undefined): string | Buffer {
  const key = createPrivateKey({ key: text, passphrase });

  if (key.asymmetricKeyType === "rsa") return key.export({ type: "pkcs1", format: "pem" });
  if (key.asymmetricKeyType === "ec") return key.export({ type: "sec1", format: "pem" });

  throw new Error(`a key of the type ${key.asymmetricKeyType} must be in OpenSSH's own form`);
}
