/** The paid API call as the prover makes it, and the evidence that it produces. */

import { hideSecret, type JsonObject, PatchbayError, parseJson, quote } from "patchbay";
import { z } from "zod";
import type { Proof, ProofRequest, ProofSecrets } from "../_zktls/prover";
import { canonicalText, hashOf, isHashable, type Receipt, type TaskContext } from "./protocol";
import type { Settings } from "./settings";

export const HeaderValues = z.record(z.string(), z.string());

export const UpstreamRequest = z.object({
  host: z.string().min(1),
  path: z.string().min(1),
  method: z.string().min(1),
  headers: HeaderValues.optional().describe("Public: they are stored with the proof"),
  body: z.union([z.record(z.string(), z.unknown()), z.string()]).optional(),
});

export type UpstreamRequest = z.output<typeof UpstreamRequest>;

/** What a proof is tied to, so that it counts for one call of one task. */
export interface CallContext extends Omit<TaskContext, "schemaVersion"> {
  callIndex: number;
  callIntentHash: Receipt["callIntentHash"];
}

export interface Evidence {
  provider: string;
  providerProofId: string;
  proofContext: CallContext;
  request: UpstreamRequest;
  response: { status: number; body: unknown };
  observedAt: string;
  extracted: Receipt["extracted"];
}

const LOOKS_SECRET = /auth|cookie|key|token|secret/i;

const ModelReply = z.object({
  model: z.string().min(1),
  usage: z.object({ total_tokens: z.int().min(0) }),
});

/** As it is hashed. A body with null or a fraction, such as a temperature, is hashed as its text. */
export function normalizeRequest({
  host,
  path,
  method,
  headers = {},
  body,
}: UpstreamRequest): UpstreamRequest {
  const secret = Object.keys(headers).find((name) => LOOKS_SECRET.test(name));

  if (secret) {
    throw new PatchbayError(
      "invalid_input",
      `The header ${quote(secret)} would be published with the proof.`,
      {
        field: "request.headers",
        suggestion: "Keep the key in the account's Upstream API Key.",
      },
    );
  }

  return {
    host,
    path,
    method: method.toUpperCase(),
    headers: {
      ...(body !== undefined && { "content-type": "application/json" }),
      ...lowerCased(headers),
    },
    body: isHashable(body) ? body : JSON.stringify(body),
  };
}

function keyFor(settings: Settings, host: string): string | undefined {
  return settings.upstream_host?.toLowerCase() === host.toLowerCase()
    ? settings.upstream_api_key
    : undefined;
}

/** An account with no key may call any host. */
export function requireKeyFor(settings: Settings, host: string): void {
  if (!settings.upstream_api_key || keyFor(settings, host)) return;

  throw new PatchbayError(
    "not_configured",
    `The account's Upstream API Key is for ${settings.upstream_host ?? "no host"}, and this task's calls go to ${host}.`,
    { suggestion: "A person can edit the account's Upstream Host, or add a seller for that host." },
  );
}

export function secretsFor(
  settings: Settings,
  host: string,
  given: Record<string, string> = {},
): ProofSecrets {
  const key = keyFor(settings, host);

  if (Object.keys(given).length === 0) requireKeyFor(settings, host);
  for (const value of Object.values(given)) hideSecret(value);

  return {
    headers: { ...(key && { authorization: `Bearer ${key}` }), ...lowerCased(given) },
    paramValues: {},
  };
}

/** It reveals the reply's JSON, and none of its headers. */
export function toProofRequest(
  { host, path, method, headers = {}, body = "" }: UpstreamRequest,
  proofContext: CallContext,
): ProofRequest {
  const binding = {
    protocol: "TyrPay",
    version: 1,
    provider: "reclaim",
    proofContextHash: hashOf(proofContext),
    proofContext,
  };

  return {
    url: `https://${host}${path}`,
    method,
    headers,
    body: typeof body === "string" ? body : JSON.stringify(body),
    paramValues: {},
    responseMatches: [{ type: "regex", value: "(?<response>\\{.*\\})" }],
    responseRedactions: [{ regex: "\\{.*\\}" }],
    context: {
      contextAddress: proofContext.settlementContract,
      contextMessage: canonicalText(binding),
    },
  };
}

export function toEvidence(
  request: UpstreamRequest,
  proofContext: CallContext,
  proof: Proof,
): Evidence {
  const text = proof.values.response ?? "";
  const body = parseJson(text);
  const reply = ModelReply.safeParse(body).data;

  if (!reply) {
    throw new PatchbayError(
      "bad_reply",
      "The call was made and proved, but its reply has no model and usage.total_tokens, so it gives no receipt.",
      {
        suggestion: "The API must answer as OpenAI's does. A new call needs another callIndex.",
      },
    );
  }

  return {
    provider: proof.prover,
    providerProofId: proof.id,
    proofContext,
    request,
    // The prover proves only a reply that succeeded, and does not say with which status.
    response: { status: 200, body: isHashable(withoutNulls(body)) ? withoutNulls(body) : text },
    observedAt: String(proof.provedAt.getTime()),
    extracted: { model: reply.model, usage: { totalTokens: reply.usage.total_tokens } },
  };
}

/** The object that a verifier fetches. */
export function toRawProof(evidence: Evidence, proof: Proof): JsonObject {
  const { host, path } = evidence.request;

  const payload = {
    proofSchemaVersion: "TyrPay.reclaim-zktls-proof.v1",
    ...evidence,
    reclaimProof: withoutNulls(proof.raw),
    metadata: { url: `https://${host}${path}` },
  };

  return { ...payload, proofHash: hashOf(payload) };
}

/** A proof cannot be redacted, so one that contains a key stays unpublished. */
export function requireNoSecretIn(rawProof: JsonObject, { headers }: ProofSecrets): void {
  const text = JSON.stringify(rawProof);

  for (const [name, value] of Object.entries(headers)) {
    if (!LOOKS_SECRET.test(name) || !text.includes(value.replace(/^Bearer /i, ""))) continue;

    throw new PatchbayError(
      "bad_reply",
      `The proof contains the value of the header ${quote(name)}, so it was not stored.`,
    );
  }
}

function withoutNulls(value: unknown): unknown {
  return JSON.parse(JSON.stringify(value), (_key, child: unknown) =>
    Array.isArray(child) ? child.filter((item) => item !== undefined) : (child ?? undefined),
  );
}

function lowerCased(headers: Record<string, string>): Record<string, string> {
  return Object.fromEntries(
    Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value]),
  );
}
