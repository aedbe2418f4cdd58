/** A zkTLS prover makes an HTTPS request itself, and proves to others what the reply held. */
import { type JsonObject, PatchbayError } from "patchbay";

export interface ResponseMatch {
  type: "regex" | "contains";
  value: string;
}

/** Despite its name, it selects a part of the reply to reveal. Its selectors apply in this order. */
export interface ResponseRedaction {
  xPath?: string;
  jsonPath?: string;
  regex?: string;
}

/** All of this is public. `{{NAME}}` in it stands for one of the `paramValues`, public or secret. */
export interface ProofRequest {
  url: string;
  method: string;
  headers: Record<string, string>;
  body: string;
  paramValues: Record<string, string>;
  /** Every one must match the revealed parts of the reply. */
  responseMatches: ResponseMatch[];
  responseRedactions: ResponseRedaction[];
  /** Signed with the proof, which ties it to one use. */
  context?: { contextAddress: string; contextMessage: string };
}

/** Sent to the service, and shown to nobody else. */
export interface ProofSecrets {
  headers: Record<string, string>;
  paramValues: Record<string, string>;
}

export interface Proof {
  /** The prover's name. */
  prover: string;
  id: string;
  provedAt: Date;
  /** What the named groups of the matches found. */
  values: Record<string, string>;
  /** The proof in the format that the prover's verifiers accept. */
  raw: JsonObject;
}

export interface Prover {
  /** Sends the request exactly once. */
  prove(request: ProofRequest, secrets: ProofSecrets): Promise<Proof>;
}

/** Opens a prover without sending anything. Throws `not_configured` if this server has none. */
export type OpenProver = () => Promise<Prover>;

const PROVABLE_METHODS = ["GET", "POST", "PUT"];

export function requireProvable(method: string, field?: string): void {
  if (PROVABLE_METHODS.includes(method)) return;

  throw new PatchbayError(
    "invalid_input",
    `A ${method} request cannot be proved. The prover takes ${PROVABLE_METHODS.join(", ")}.`,
    { field },
  );
}
