/** What the tools do with one payment: check it, or check it and have it proved. */
import { PatchbayError, quote } from "patchbay";
import type { Proof, ProofRequest, Prover } from "../_zktls/prover";
import { buildClaim, type CheckedRequest, type Claim } from "./claim";
import { groupNamesOf } from "./select/pattern";
import { type Site, withListing } from "./sessions";
import { StageFailure } from "./stage-failure";
import { partsOf } from "./template";
import { getOutcome, keepOutcome, transactionId } from "./transactions";

export interface Payment extends Site {
  rowKey: string;
  /** Values that the claim's fields must have. */
  expected: Record<string, string>;
}

export async function checkPayment(payment: Payment): Promise<object> {
  const claim = await claimFor(payment);

  if ((await getOutcome(transactionId(payment.key, claim.row)))?.status !== "proved")
    await keepOutcome(payment.key, claim.row, { status: "checked" });

  return {
    kind: "checked_claim",
    note: "Patchbay checked this itself. It is not a proof: nobody else can verify it.",
    ...describeClaim(payment, claim),
  };
}

export async function provePayment(
  payment: Payment,
  prover: Prover,
  context: ProofRequest["context"],
): Promise<object> {
  refuseHashedFields(payment);

  const claim = await claimFor(payment);
  const proofs: Proof[] = [];

  for (const checked of claim.requests) {
    const proof = await prover.prove({ ...checked.request, context }, checked.secrets);

    requireSameFields(checked, proof);
    proofs.push(proof);
  }

  await keepOutcome(payment.key, claim.row, { status: "proved" });

  // Each proof holds its request.
  const { requests, ...described } = describeClaim(payment, claim);

  return {
    kind: "proof",
    prover: proofs[0].prover,
    ...described,
    proofs: proofs.map(({ raw }) => raw),
  };
}

async function claimFor(payment: Payment): Promise<Claim> {
  const { key, rowKey, expected } = payment;

  const claim = await withListing(payment, false, (listing) =>
    buildClaim(listing, rowKey).catch(async (thrown: unknown) => {
      const row = listing.rows.find((each) => each.key === rowKey);
      if (row && thrown instanceof StageFailure)
        await keepOutcome(key, row, { status: "failed", reason: thrown.message });

      throw thrown;
    }),
  );

  const fields = fieldsOf(claim);

  for (const [name, value] of Object.entries(expected)) {
    if (fields[name] === value) continue;

    const message = Object.hasOwn(fields, name)
      ? `The payment's ${name} is ${quote(fields[name])}, not ${quote(value)}.`
      : `The claim has no field ${quote(name)}. It has: ${Object.keys(fields).join(", ")}.`;

    throw new PatchbayError("invalid_input", message, { field: `expect.${name}` });
  }

  return claim;
}

function fieldsOf({ requests }: Claim): Record<string, string> {
  return Object.fromEntries(requests.toReversed().flatMap(({ fields }) => Object.entries(fields)));
}

function describeClaim({ key, template }: Payment, claim: Claim): Record<string, unknown> {
  return {
    transaction: transactionId(key, claim.row),
    platform: template.metadata.platform,
    actionType: template.actionType,
    fields: fieldsOf(claim),
    metadata: claim.metadata,
    requests: claim.requests.map(({ request, secrets, revealed }) => ({
      name: "http",
      params: { ...request, additionalClientOptions: template.additionalClientOptions },
      secretHeaderNames: Object.keys(secrets.headers),
      secretParamNames: Object.keys(secrets.paramValues),
      revealed,
    })),
  };
}

/**
 * The prover repeats the request, so it may find another payment at that index. It also decodes
 * charsets differently.
 */
function requireSameFields({ fields }: CheckedRequest, { values }: Proof): void {
  const changed = Object.keys(fields).find(
    (name) => /^\p{ASCII}*$/u.test(fields[name]) && values[name] !== fields[name],
  );
  if (!changed) return;

  throw new PatchbayError(
    "bad_reply",
    `The prover saw another ${changed} than was checked, so its proof was dropped.`,
    {
      suggestion: "The site's list may have moved meanwhile. Try again.",
      retryable: true,
    },
  );
}

function refuseHashedFields({ template }: Site): void {
  const hashed = partsOf(template)
    .flatMap(({ part }) => part.responseMatches)
    .flatMap(({ type, value, hash }) => (hash && type === "regex" ? groupNamesOf(value) : []));
  if (hashed.length === 0) return;

  throw new PatchbayError(
    "not_configured",
    `The template wants ${hashed.join(", ")} hashed, and the prover would reveal it.`,
    {
      suggestion: "The payment can still be checked.",
    },
  );
}
