import { describe, expect, test } from "bun:test";
import { testWithData } from "../../../test/support/needs";
import { openApi } from "../../../test/support/vendors/formats";
import { testNothingIsLeftOut, useVendor } from "../../../test/support/vendors/vendor";

const GAMMA = "https://gamma-api.polymarket.com";
const CLOB = "https://clob.polymarket.com";
const [YES, NO] = ["7".repeat(77), "8".repeat(77)];

const market = (more = {}) => ({
  id: "51",
  slug: "snow-in-oslo",
  question: "Snow in Oslo?",
  active: true,
  closed: false,
  outcomes: '["Yes", "No"]',
  outcomePrices: '["0.625", "0.375"]',
  clobTokenIds: JSON.stringify([YES, NO]),
  volume: "1200.4",
  volumeNum: 1200.4,
  ...more,
});

const event = (more = {}) => ({
  id: "7",
  slug: "white-christmas",
  title: "White Christmas",
  volume: 5000.7,
  markets: [market()],
  ...more,
});

const WON = { closed: true, outcomePrices: '["0", "1"]' };

const MARKET = {
  id: "51",
  question: "Snow in Oslo?",
  status: "open",
  outcomes: [
    { name: "Yes", price: 0.625 },
    { name: "No", price: 0.375 },
  ],
  volumeUsd: 1200,
};

const EVENT = {
  id: "7",
  title: "White Christmas",
  status: "open",
  volumeUsd: 5001,
  marketCount: 1,
  url: "https://polymarket.com/event/white-christmas",
};

const levels = (...prices) => prices.map((price) => ({ price, size: "10.5" }));
const idsOf = (items) => items.map(({ id }) => id);

describe("Polymarket", () => {
  const vendor = useVendor({
    providerId: "polymarket",
    described: [
      openApi("polymarket/PolymarketGammaAPI.yaml"),
      openApi("polymarket/PolymarketClobAPI.yaml"),
    ],
  });

  const result = async (name, input) => (await vendor.scene()).result(`polymarket_${name}`, input);
  const failure = async (name, input) =>
    (await (await vendor.scene()).call(`polymarket_${name}`, input)).error;

  test("with no setting and no account, a new scene has its tools, and all only read", async () => {
    const { items } = await (await vendor.emptyScene()).tools();
    const own = items.filter(({ name }) => name.startsWith("polymarket_"));

    expect(own.map(({ readOnly }) => readOnly)).toEqual(Array(7).fill(true));
  });

  test("a search finds open events unless asked, and reads the lists inside strings", async () => {
    vendor.answer({
      "GET /public-search": ({ query }) =>
        query.page === "2"
          ? { events: [event()], pagination: { hasMore: true } }
          : { events: null },
    });

    expect(await result("search_events", { query: "snow & ice", page: 2 })).toEqual({
      events: [{ ...EVENT, topMarkets: [MARKET] }],
      nextPage: 3,
    });
    expect(await result("search_events", { query: "x", includeClosed: true })).toEqual({
      events: [],
    });

    const [open, all] = vendor.requests.map(({ query }) => query);
    expect(open).toMatchObject({ q: "snow & ice", events_status: "active", limit_per_type: "10" });
    expect(all).not.toHaveProperty("events_status");
  });

  test("a list pages by offset, and a full last page promises no other", async () => {
    const all = ["1", "2", "3", "4"].map((id) => event({ id }));
    vendor.answer({ "GET /events": ({ query }) => all.slice(query.offset).slice(0, query.limit) });

    const first = await result("list_events", { tag: "Weather", limit: 2 });
    const last = await result("list_events", { sort: "endingSoon", limit: 2, page: 2 });

    expect([idsOf(first.events), first.nextPage]).toEqual([["1", "2"], 2]);
    expect([idsOf(last.events), last.nextPage]).toEqual([["3", "4"], undefined]);
    expect(vendor.requests.map(({ query }) => query)).toMatchObject([
      { tag_slug: "weather", closed: "false", order: "volume24hr", ascending: "false" },
      { order: "endDate", ascending: "true", end_date_min: expect.stringMatching(/Z$/) },
    ]);
  });

  test("an event is found by slug, and its markets are paged, the open and likely first", async () => {
    const markets = [
      market({ id: "won", closed: true, outcomePrices: '["1", "0"]' }),
      market({ id: "unlisted", active: false, outcomePrices: null, clobTokenIds: null }),
      ...Array.from({ length: 25 }, (_, n) =>
        market({ id: `${n}`, outcomePrices: `["${n / 100}", "${1 - n / 100}"]` }),
      ),
    ];
    vendor.answer({
      "GET /events/slug/white-christmas": event({ markets, tags: [{ slug: "a" }] }),
    });

    const first = await result("get_event", { event: "white-christmas" });
    const second = await result("get_event", { event: "white-christmas", page: 2 });

    expect(first).toMatchObject({ ...EVENT, marketCount: 27, tags: ["a"], nextPage: 2 });
    expect(idsOf(first.markets).slice(0, 2)).toEqual(["24", "23"]);
    expect(second.nextPage).toBeUndefined();
    expect(second.markets).toMatchObject([
      { id: "won", status: "resolved", winner: "Yes" },
      { id: "unlisted", status: "pending", outcomes: [{ name: "Yes" }, { name: "No" }] },
    ]);
  });

  test("a market gives its rules and figures", async () => {
    const more = { description: "One flake will do.", liquidityNum: 9.6, oneDayPriceChange: -0.02 };
    vendor.answer({ "GET /markets/51": market(more) });

    expect(await result("get_market", { market: "51" })).toEqual({
      ...MARKET,
      rules: "One flake will do.",
      liquidityUsd: 10,
      dayChange: -0.02,
      url: "https://polymarket.com/market/snow-in-oslo",
    });
  });

  test("an id with ../ stays one segment, and a broken list is a bad reply", async () => {
    vendor.answer({ "GET /markets/slug/{slug}": market({ outcomes: '["Yes"' }) });

    expect(await failure("get_market", { market: "../events" })).toMatchObject({
      code: "bad_reply",
      message: expect.stringContaining("outcomes"),
    });
    expect(vendor.requests[0].path).toBe("/markets/slug/..%2Fevents");
  });

  test("prices come from each token's book, and a one-sided book has no midpoint", async () => {
    vendor.answer({
      "GET /markets/51": market(),
      "GET /book": ({ query }) =>
        ({
          [YES]: { bids: levels("0.5", "0.61"), asks: levels("0.7", "0.64") },
          [NO]: { bids: levels("0.36"), asks: [] },
        })[query.token_id],
    });

    expect((await result("get_prices", { market: "51" })).outcomes).toEqual([
      { name: "Yes", bid: 0.61, ask: 0.64, midpoint: 0.625, spread: 0.03 },
      { name: "No", bid: 0.36 },
    ]);
  });

  test("a book is asked for by outcome, and has the best first in whatever order it came", async () => {
    vendor.answer({
      "GET /markets/51": market(),
      "GET /book": { bids: levels("0.2", "0.3", "0.1"), asks: levels("0.5", "0.4", "0.6") },
    });

    expect(await result("get_order_book", { market: "51", outcome: "no", depth: 1 })).toMatchObject(
      {
        outcome: "No",
        bids: [{ price: 0.3, size: 10.5 }],
        asks: [{ price: 0.4, size: 10.5 }],
        totalLevels: { bids: 3, asks: 3 },
      },
    );
    expect(vendor.requests[1].url).toBe(`${CLOB}/book?token_id=${NO}`);
  });

  test("a wrong outcome, a missing book and an unlisted market each say what to do", async () => {
    vendor.answer({
      "GET /markets/51": market(),
      "GET /markets/52": market({ clobTokenIds: null }),
      "GET /book": Response.json({ error: "No book" }, { status: 404 }),
    });

    expect(await failure("get_order_book", { market: "51", outcome: "Maybe" })).toMatchObject({
      field: "outcome",
      suggestion: 'Its outcomes are "Yes", "No".',
    });
    expect((await failure("get_prices", { market: "52" })).message).toContain("not listed");
    expect((await failure("get_order_book", { market: "51" })).suggestion).toContain("Only open");
  });

  test("history is thinned, and keeps its ends and a spike between the points", async () => {
    const prices = { 0: 0.2, 3: 0.9, 1000: 0.5 };
    const history = Array.from({ length: 1001 }, (_, n) => ({ t: n * 60, p: prices[n] ?? 0.4 }));
    vendor.answer({ "GET /markets/51": market(), "GET /prices-history": { history } });

    expect(await result("get_price_history", { market: "51", maxPoints: 3 })).toMatchObject({
      change: 0.3,
      low: { price: 0.2 },
      high: { at: "1970-01-01T00:03:00Z", price: 0.9 },
      points: [{ price: 0.2 }, { at: "1970-01-01T08:20:00Z", price: 0.4 }, { price: 0.5 }],
    });
    expect(vendor.requests[1].query).toEqual({ market: YES, interval: "1m", fidelity: "180" });
  });

  test("a closed market's history covers its whole life, and an empty one says so", async () => {
    vendor.answer({ "GET /markets/51": market(WON), "GET /prices-history": { history: [] } });

    expect((await result("get_price_history", { market: "51" })).note).toContain("no prices");
    expect(vendor.requests[1].query.interval).toBe("max");
  });

  test("browsing lists and searches events, and follows a cursor past an empty page", async () => {
    vendor.answer({
      "GET /events": [event()],
      "GET /public-search": ({ query }) =>
        query.page === "1" ? { events: [], pagination: { hasMore: true } } : { events: [event()] },
    });
    const scene = await vendor.scene();

    expect((await scene.browse("event")).items).toMatchObject([{ name: "White Christmas" }]);

    const { nextCursor: cursor } = await scene.browse("market", { search: "snow" });
    const { items } = await scene.browse("market", { search: "snow", cursor });

    expect(items).toMatchObject([{ id: "51", parentId: "7" }]);
    expect(vendor.requests.at(-1).query).toMatchObject({ q: "snow", page: "2" });
  });

  test("a pinned market is named in calls, and its health follows it to its end", async () => {
    const markets = [market(), market({ id: "52", question: "Snow in Rome?" })];
    vendor.answer({ "GET /events/7": event({ markets }), "GET /markets/51": market() });

    const scene = await vendor.scene();
    const { items } = await scene.browse("market", { parentId: "7", search: "OSLO" });
    const pinned = await scene.pin(items[0]);

    expect(idsOf(items)).toEqual(["51"]);
    expect((await scene.result("polymarket_get_market", { market: "Snow in Oslo?" })).id).toBe(
      "51",
    );

    const halved = { closed: true, umaResolutionStatus: "resolved", outcomePrices: "[0.5, 0.5]" };
    const states = [
      [{}, "green", "Open", { odds: "Yes 62.5%, No 37.5%" }],
      [{ closed: true }, "yellow", "Closed, not resolved", { status: "closed" }],
      [WON, "green", "Resolved", { winner: "No" }],
      [halved, "green", "Resolved", { odds: "Yes 50%, No 50%" }],
    ];

    for (const [state, status, reason, preview] of states) {
      vendor.answer({ "GET /markets/51": market(state) });
      expect(await scene.check(pinned)).toMatchObject({ health: { status, reason }, preview });
    }
  });

  test("a closed event is resolved once all of its markets are", async () => {
    const scene = await vendor.scene();
    const pinned = await scene.pin({ type: "event", id: "7", name: "White Christmas" });

    const checked = (last) => {
      vendor.answer({ "GET /events/7": event({ closed: true, markets: [market(WON), last] }) });

      return scene.check(pinned);
    };

    expect((await checked(market({ closed: true }))).health.status).toBe("yellow");
    expect(await checked(market(WON))).toMatchObject({
      health: { reason: "Resolved" },
      preview: { marketCount: 2, leader: "Snow in Oslo? Yes 0%, No 100%" },
    });
  });

  testWithData("the tools cope with the least that the exchange promises", async () => {
    vendor.answerLeast();
    vendor.answer({
      "GET /markets/51": market(),
      "GET /markets/52": { id: "52", question: null },
      // The description types a price as any text, so its least book would have no numbers.
      "GET /book": { bids: [], asks: [] },
    });

    expect((await result("search_events", { query: "x" })).events).toEqual([]);
    expect((await result("get_market", { market: "52" })).outcomes).toEqual([]);
    expect((await result("get_order_book", { market: "51" })).outcome).toBe("Yes");
    expect((await result("get_price_history", { market: "51" })).outcome).toBe("Yes");
  });

  testWithData("a wrong path, host, parameter or field fails", () => {
    const violations = (...exchange) => vendor.violations(...exchange).join();

    expect(violations(`GET ${GAMMA}/search?q=a`)).toContain("no such operation");
    expect(violations(`GET ${GAMMA}/book?token_id=1`)).toContain("no such operation");
    expect(violations(`GET ${CLOB}/book?market=1`)).toContain("market is not");
    expect(violations(`GET ${GAMMA}/markets/1`, { reply: { outcomes: [] } })).toContain(
      "be string",
    );
  });

  testNothingIsLeftOut(vendor);
});
