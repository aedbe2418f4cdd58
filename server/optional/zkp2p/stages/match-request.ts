/** Which of a page's requests is the template's, and where its list of transactions then comes from. */
import { type Exchange, isSuccess, type SiteReply, type SiteRequest } from "../exchange";
import { placeholdersIn } from "../placeholders";
import { findPattern } from "../select/pattern";
import { StageFailure } from "../stage-failure";
import { partsOf, type Template } from "../template";

export interface Capture {
  /** As the page sent it. Its headers go with every replay, and parameters are read from it. */
  request: SiteRequest;
  listRequest: SiteRequest;
  /** Set when the page's own request fetched the list, and its reply was captured. */
  listReply?: SiteReply;
}

export type MatchKind = "main" | "fallback";

export function matchKindOf(template: Template, request: SiteRequest): MatchKind | undefined {
  const { metadata } = template;
  const { fallbackUrlRegex, fallbackMethod = metadata.method, fallbackBodyRegex } = metadata;

  const fits = (url: string, method: string, body?: string): boolean =>
    request.method === method &&
    fitsUrl(template, url, request.url) &&
    (!body || findPattern(body, request.body) !== undefined);

  if (fits(metadata.urlRegex, metadata.method, metadata.bodyRegex)) return "main";

  return fallbackUrlRegex && fits(fallbackUrlRegex, fallbackMethod, fallbackBodyRegex)
    ? "fallback"
    : undefined;
}

/** A tracker's address often quotes the page's, so a match further in counts only on the template's own hosts. */
function fitsUrl(template: Template, pattern: string, url: string): boolean {
  const found = findPattern(pattern, url);
  if (!found || found.start() === 0) return Boolean(found);

  const named = [
    template.authLink,
    template.metadata.metadataUrl,
    ...partsOf(template).map(({ part }) => part.url),
  ];

  return named.some((address) => address && new URL(address).origin === URL.parse(url)?.origin);
}

/** The latest request that succeeded, by the main pattern or else by the fallback. */
export function findCapture(template: Template, exchanges: Exchange[]): Capture {
  const matched = exchanges.flatMap((exchange) => {
    const kind = matchKindOf(template, exchange.request);

    return kind ? { ...exchange, kind } : [];
  });

  const good = matched.filter(({ reply }) => isSuccess(reply) || reply.status === 304);
  const best = good.findLast(({ kind }) => kind === "main") ?? good.at(-1);
  if (!best) throw noMatch(template, exchanges, matched.at(-1));

  const { request, reply, kind } = best;
  const other = otherListRequest(template, kind);

  return other
    ? { request, listRequest: { ...other, headers: request.headers } }
    : { request, listRequest: request, listReply: reply.bytes.length > 0 ? reply : undefined };
}

/** Some requests are matched only for their headers. */
function otherListRequest(
  template: Template,
  kind: MatchKind,
): Omit<SiteRequest, "headers"> | undefined {
  const { url, method, body, metadata } = template;
  const { metadataUrl, metadataUrlMethod = "GET", metadataUrlBody } = metadata;

  if (metadataUrl) return { url: metadataUrl, method: metadataUrlMethod, body: metadataUrlBody };
  if (kind === "main" || placeholdersIn([url, body]).length > 0) return undefined;

  return matchKindOf(template, { url, method, body, headers: {} }) === "main"
    ? { url, method, body }
    : undefined;
}

/** Names the nearest miss. It quotes no address, since those contain ids and tokens. */
function noMatch({ metadata }: Template, exchanges: Exchange[], failed?: Exchange): StageFailure {
  const at = (key: string, problem: string, mend: string): StageFailure =>
    new StageFailure("match the request", { path: ["metadata", key], problem, mend });

  if (failed)
    return at(
      "urlRegex",
      `the request that fits was answered ${failed.reply.status}`,
      "Record it again while signed in.",
    );

  const near = exchanges.filter(
    ({ request }) => findPattern(metadata.urlRegex, request.url)?.start() === 0,
  );

  if (near.some(({ request }) => request.method === metadata.method))
    return at(
      "bodyRegex",
      "a request fits the address, but its body does not fit",
      "Open the payment while recording, or fix the pattern.",
    );
  if (near.length > 0)
    return at(
      "method",
      `the request that fits the address is a ${near[0].request.method}`,
      "Fix the method.",
    );

  return at(
    "urlRegex",
    `it fits none of the ${exchanges.length} requests`,
    "Open the list of payments while recording, or fix the pattern.",
  );
}
