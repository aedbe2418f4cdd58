/** Where commitments and proofs are kept, so that the buyer and the verifier can read them. */

import { messageOf, PatchbayError, parseJson, quote } from "patchbay";
import type { Hex } from "viem";
import { canonicalText, hashOf, isHashable } from "./protocol";
import type { Settings } from "./settings";
import { httpBackend, readPublic, type StorageBackend, s3Backend } from "./storage-backends";
import type { ZeroG } from "./zero-g";

export interface Stored {
  hash: Hex;
  uri: string;
}

export class Storage {
  constructor(
    private readonly settings: Settings,
    private readonly zeroG: ZeroG,
  ) {}

  check(): Promise<void> {
    return this.backend().check();
  }

  /**
   * An object is named by its hash, so storing it twice is harmless. It is then read back without
   * credentials.
   */
  async put(value: object): Promise<Stored> {
    const hash = hashOf(value);
    const uri = await this.backend().put(hash, canonicalText(value));

    await this.get({ hash, uri }).catch((thrown: unknown) => {
      throw new PatchbayError(
        "not_configured",
        `What was stored at ${uri} cannot be read back. ${messageOf(thrown)}`,
        {
          suggestion:
            "Buyers and verifiers read it there with no credential. Check the Storage URL, and that it is public.",
        },
      );
    });

    return { hash, uri };
  }

  async get({ hash, uri }: Stored): Promise<unknown> {
    requirePortable(uri);

    const value = parseJson(
      await (uri.startsWith("0g:") ? this.zeroG.download(uri) : readPublic(uri)),
    );
    if (value !== undefined && isHashable(value) && hashOf(value) === hash) return value;

    throw new PatchbayError("bad_reply", `The object at ${uri} does not have the hash ${hash}.`, {
      suggestion: "It was changed or replaced. Give the original object, or store it there again.",
    });
  }

  private backend(): StorageBackend {
    const { settings } = this;
    if (settings.storage === "0g") return this.zeroG.backend(settings);

    return settings.storage === "s3" ? s3Backend(settings) : httpBackend(settings);
  }
}

export function requirePortable(uri: string, field?: string): void {
  if (!/^memory:/i.test(uri)) return;

  throw new PatchbayError(
    "invalid_input",
    `${quote(uri)} exists only inside the process that wrote it. No buyer or verifier can read it, so the work could not be paid.`,
    {
      field,
      suggestion:
        "Use storage that others can reach. If this address is on the chain, ask the buyer for a new task.",
    },
  );
}
