/** From a transaction in a list to the requests that a prover would make for it, each replayed and checked. */
import { PatchbayError, quote } from "patchbay";
import type { ProofRequest, ProofSecrets } from "../_zktls/prover";
import type { Exchange, Send, SiteReply } from "./exchange";
import { sortHeaders } from "./headers";
import { atIndex, fill, INDEX, usesIndex } from "./placeholders";
import { StageFailure } from "./stage-failure";
import type { Checked } from "./stages/check-reply";
import type { Row } from "./stages/list";
import type { StageRunner } from "./stages/runner";
import { type Part, type Path, partsOf, type Template } from "./template";

/** A current list of transactions, and a way to send its site more requests. */
export interface Listing {
  template: Template;
  /** The request that was captured, and the reply that has the list. */
  source: Exchange;
  rows: Row[];
  send: Send;
  stages: StageRunner;
  hide(secret: string): void;
}

export interface CheckedRequest extends Checked {
  request: ProofRequest;
  secrets: ProofSecrets;
}

export interface Claim {
  row: Row;
  metadata: Record<string, string>;
  requests: CheckedRequest[];
}

export async function buildClaim(listing: Listing, key: string): Promise<Claim> {
  const { template, source, rows, stages } = listing;
  const index = indexOf(rows, key);
  const requests: CheckedRequest[] = [];

  for (const { part, path } of partsOf(template))
    requests.push(await checkPart(listing, part, path, index));

  return {
    row: rows[index],
    metadata: await stages.run("readMetadata", template, source.reply, index),
    requests,
  };
}

async function checkPart(
  listing: Listing,
  part: Part,
  path: Path,
  listedAt: number,
): Promise<CheckedRequest> {
  const { template, source, stages } = listing;

  const params = await stages.run("takeParams", template, part, path, source, listedAt);
  for (const secret of Object.values(params.secret)) listing.hide(secret);

  const values = { ...params.open, ...params.secret };
  const [url, body] = [atIndex(part.url, listedAt), atIndex(part.body, listedAt)];
  const headers = sortHeaders(part, source.request.headers, fill(body, values));

  const reply = await listing.send({
    method: part.method,
    url: fill(url, values),
    headers: { ...headers.open, ...headers.secret },
    body: fill(body, values),
  });

  const index = await indexInReply(listing, part, reply, listedAt);
  const checked = await stages.run("checkReply", part, path, reply, {
    ...values,
    [INDEX]: String(index),
  });

  return {
    ...checked,
    request: {
      url,
      method: part.method,
      headers: headers.open,
      body,
      paramValues: params.open,
      ...rulesOf(part, index),
    },
    secrets: { headers: headers.secret, paramValues: params.secret },
  };
}

/**
 * A prover cannot match by JSONPath, so such a match becomes a redaction, which fails if it selects
 * nothing.
 */
function rulesOf(
  { responseMatches, responseRedactions }: Part,
  index: number,
): Pick<ProofRequest, "responseMatches" | "responseRedactions"> {
  const paths = responseMatches.flatMap(({ type, value }) =>
    type === "jsonPath" ? { jsonPath: value } : [],
  );
  const redactions = responseRedactions.length > 0 ? [...responseRedactions, ...paths] : [];

  return {
    responseMatches: responseMatches.flatMap(({ type, value }) =>
      type === "jsonPath" ? [] : { type, value: atIndex(value, index) },
    ),
    responseRedactions: redactions.map((selectors) =>
      Object.fromEntries(
        Object.entries(selectors).map(([kind, text]) => [kind, text && atIndex(text, index)]),
      ),
    ),
  };
}

/** Where the reply is the list again, a payment may have come in since, and moved the chosen one down. */
async function indexInReply(
  { template, rows, stages }: Listing,
  part: Part,
  reply: SiteReply,
  listedAt: number,
): Promise<number> {
  const { url, body, paramSelectors, responseMatches, responseRedactions } = part;
  const readsByIndex = usesIndex([responseMatches, responseRedactions]);
  const asksByIndex = usesIndex([url, body, paramSelectors]);

  const extraction = template.metadata.transactionsExtraction;
  const isList =
    extraction.transactionJsonPathListSelector ?? extraction.transactionXPathListSelector;
  if (!isList || (!readsByIndex && (asksByIndex || part !== template))) return listedAt;

  const again = await stages.run("listTransactions", template, reply).catch((thrown: unknown) => {
    if (thrown instanceof StageFailure) return rows;
    throw thrown;
  });
  const index = indexOf(again, rows[listedAt].key);

  if (!readsByIndex && index > 0) {
    throw new PatchbayError(
      "invalid_input",
      "This template never uses {{INDEX}}, so it would check the first transaction and not this one.",
      { field: "transaction", suggestion: "Choose the first in the list." },
    );
  }

  return index;
}

function indexOf(rows: Row[], key: string): number {
  const index = rows.findIndex((row) => row.key === key);
  if (index >= 0) return index;

  throw new PatchbayError("service_not_found", `The site's list does not have ${quote(key)}.`, {
    field: "transaction",
    suggestion: "zkp2p_list_transactions gives those that it has now.",
  });
}
