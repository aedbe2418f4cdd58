/** The exchange. It knows an outcome only by its token, so each request begins from a market. */
import { type Http, HttpError, PatchbayError, quote } from "patchbay";
import { Book, History, type Market } from "./replies";

/** `fidelity` is the minutes between points. `1m` is a month. */
const PERIODS = {
  hour: { interval: "1h", fidelity: 1 },
  day: { interval: "1d", fidelity: 5 },
  week: { interval: "1w", fidelity: 30 },
  month: { interval: "1m", fidelity: 180 },
  all: { interval: "max", fidelity: 720 },
};

export interface Outcome {
  name: string;
  token: string;
}

export interface PricePoint {
  at: string;
  price: number;
}

export function tradedOutcomes({ outcomes, clobTokenIds }: Market): Outcome[] {
  if (outcomes.length === 0 || clobTokenIds.length !== outcomes.length) {
    throw new PatchbayError("service_not_found", "This market is not listed on the exchange.", {
      suggestion: "polymarket_get_market gives what is known of it.",
    });
  }

  return outcomes.map((name, at) => ({ name, token: clobTokenIds[at] }));
}

/** With no name, the first. */
export function findOutcome(market: Market, wanted: string | undefined): Outcome {
  const outcomes = tradedOutcomes(market);
  if (wanted === undefined) return outcomes[0];

  const outcome = outcomes.find(({ name }) => name.toLowerCase() === wanted.toLowerCase());
  if (outcome) return outcome;

  throw new PatchbayError("invalid_input", `This market has no outcome ${quote(wanted)}.`, {
    field: "outcome",
    suggestion: `Its outcomes are ${market.outcomes.map(quote).join(", ")}.`,
  });
}

export async function getBook(http: Http, { name, token }: Outcome): Promise<Book> {
  try {
    return await http.at("clob").get("/book", { query: { token_id: token }, schema: Book });
  } catch (thrown) {
    if (!(thrown instanceof HttpError && thrown.status === 404)) throw thrown;

    throw new PatchbayError("service_not_found", `${quote(name)} has no order book.`, {
      suggestion: "Only open markets have one. polymarket_get_market gives the last prices.",
    });
  }
}

/** Oldest first. */
export async function getHistory(
  http: Http,
  { token }: Outcome,
  period: keyof typeof PERIODS,
): Promise<PricePoint[]> {
  const { history } = await http.at("clob").get("/prices-history", {
    // Despite its name, `market` takes a token.
    query: { market: token, ...PERIODS[period] },
    schema: History,
  });

  return (history ?? [])
    .toSorted((a, b) => a.t - b.t)
    .map(({ t, p }) => ({ at: new Date(t * 1000).toISOString().replace(".000", ""), price: p }));
}
