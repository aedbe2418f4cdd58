/** The prover of Reclaim Protocol, through its package. */

import { hideSecret, messageOf, PatchbayError, type ProviderSetup } from "patchbay";
import { z } from "zod";
import { type ImportPackage, importIfInstalled } from "./optional-package";
import {
  type OpenProver,
  type Proof,
  type ProofRequest,
  type ProofSecrets,
  requireProvable,
} from "./prover";

const PACKAGE = "@reclaimprotocol/zk-fetch";

/** The part of the package's API (version 0.8) that is used here. */
interface ZkFetch {
  ReclaimClient: new (appId: string, appSecret: string) => ReclaimClient;
}

interface ReclaimClient {
  zkFetch(url: string, options: object, secretOptions: object, attempts: number): Promise<unknown>;
}

const ReclaimProof = z.looseObject({
  identifier: z.string(),
  signatures: z.array(z.string()).min(1),
  claimData: z.looseObject({ timestampS: z.number() }),
  extractedParameterValues: z.record(z.string(), z.string()).catch({}),
});

export function reclaimProver(
  { read }: ProviderSetup,
  importPackage: ImportPackage = importIfInstalled,
): OpenProver {
  const [appId, appSecret] = [read("RECLAIM_APP_ID"), read("RECLAIM_APP_SECRET")];

  return async () => {
    if (!appId || !appSecret) {
      throw new PatchbayError("not_configured", "This server has no zkTLS prover.", {
        suggestion: `The operator can install ${PACKAGE}, and set RECLAIM_APP_ID and RECLAIM_APP_SECRET.`,
      });
    }

    hideSecret(appSecret);

    try {
      const { ReclaimClient } = await importPackage<ZkFetch>(PACKAGE);
      const client = new ReclaimClient(appId, appSecret);

      return { prove: (request, secrets) => prove(client, request, secrets) };
    } catch (thrown) {
      if (thrown instanceof PatchbayError) throw thrown;

      throw new PatchbayError("not_configured", `Reclaim did not start: ${messageOf(thrown)}`, {
        suggestion: `The operator must check RECLAIM_APP_ID and RECLAIM_APP_SECRET, and that ${PACKAGE} runs on this system.`,
      });
    }
  };
}

async function prove(
  client: ReclaimClient,
  { url, responseMatches, responseRedactions, ...options }: ProofRequest,
  secrets: ProofSecrets,
): Promise<Proof> {
  requireProvable(options.method);

  const { cookie, ...headers } = secrets.headers;
  const secretOptions = {
    ...secrets,
    headers,
    cookieStr: cookie,
    responseMatches,
    responseRedactions,
  };

  const made = await client.zkFetch(url, options, secretOptions, 1).catch((thrown: unknown) => {
    throw new PatchbayError("service_error", `Reclaim made no proof: ${messageOf(thrown)}`, {
      suggestion: `If a file is missing, the operator must run scripts/download-files.js of ${PACKAGE}.`,
    });
  });

  const proof = ReclaimProof.safeParse(made).data;
  if (!proof) throw new PatchbayError("bad_reply", "Reclaim's answer is not a signed proof.");

  return {
    prover: "reclaim",
    id: proof.identifier,
    provedAt: new Date(proof.claimData.timestampS * 1000),
    values: proof.extractedParameterValues,
    raw: proof,
  };
}
