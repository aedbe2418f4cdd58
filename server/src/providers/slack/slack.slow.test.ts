import { beforeAll, describe, expect, test } from "bun:test";
import { testWithData } from "../../../test/support/needs";
import { slackMethods } from "../../../test/support/vendors/slack";
import { testNothingIsLeftOut, useVendor } from "../../../test/support/vendors/vendor";
import { BOT_SCOPES, USER_SCOPE } from "./oauth";

const TOKENS = { bot_token: "xoxb-pasted-bot-token", user_token: "xoxp-pasted-user-token" };
const [GARDEN, SHED, ZOE, RAVI] = ["C00GARDEN1", "C0000SHED1", "U000000ZOE", "U00000RAVI"];
const TS = "1767225600.000100";

const garden = {
  id: GARDEN,
  name: "garden",
  topic: { value: "Beans &amp; peas" },
  purpose: { value: "" },
  num_members: 12,
  is_private: false,
  is_archived: false,
  is_member: true,
};
const shownGarden = {
  id: GARDEN,
  name: "#garden",
  topic: "Beans & peas",
  memberCount: 12,
  isPrivate: false,
  isArchived: false,
  isMember: true,
};

const people = {
  [ZOE]: {
    id: ZOE,
    name: "znunez",
    tz: "Europe/Madrid",
    profile: { real_name: "Zoë Núñez", display_name: "zoe", title: "", email: "z@example.test" },
  },
  [RAVI]: { id: RAVI, name: "ravi", profile: { real_name: "Ravi Rao", title: "Beekeeper" } },
};
const shownZoe = {
  id: ZOE,
  name: "Zoë Núñez",
  handle: "zoe",
  email: "z@example.test",
  timeZone: "Europe/Madrid",
};

const ok = (reply) => ({ ok: true, ...reply });
const failure = (error, rest) => ({ ok: false, error, ...rest });
const more = (next_cursor) => ({ response_metadata: { next_cursor } });
const userInfo = ({ query }) =>
  people[query.user] ? ok({ user: people[query.user] }) : failure("user_not_found");

describe("Slack", () => {
  const vendor = useVendor({
    providerId: "slack",
    described: [slackMethods],
    scopes: [...BOT_SCOPES, USER_SCOPE],
    accountFields: TOKENS,
  });

  let scene = null;
  beforeAll(async () => {
    scene = await vendor.scene();
  });

  const sentTo = (method) => vendor.requests.filter(({ path }) => path === `/api/${method}`);
  const errorOf = async (name, input) => (await scene.call(name, input)).error;

  describe("channels", () => {
    function answer450() {
      const all = Array.from({ length: 450 }, (_, index) => ({
        ...garden,
        id: `C${String(index + 1).padStart(9, "0")}`,
        name: `plot-${index + 1}`,
      }));
      const pages = {
        first: ok({ channels: all.slice(0, 200), ...more("empty") }),
        empty: ok({ channels: [], ...more("third") }),
        third: ok({ channels: all.slice(200, 400), ...more("last") }),
        last: ok({ channels: all.slice(400), ...more("") }),
      };

      vendor.answer({
        "GET /api/conversations.list": ({ query }) => pages[query.cursor ?? "first"],
      });
    }

    test("the last of 450 is found past an empty page, by browsing, by search and by name", async () => {
      answer450();
      vendor.answer({ "GET /api/conversations.info": ok({ channel: garden }) });

      const page = await scene.browse("channel", { search: "PLOT-450" });
      expect(page.items).toMatchObject([{ id: "C000000450", name: "#plot-450" }]);

      expect(await scene.result("slack_list_channels", { query: "#plot-450" })).toEqual({
        channels: [{ ...shownGarden, id: "C000000450", name: "#plot-450" }],
      });

      expect(await scene.result("slack_get_channel", { channel: "#Plot-450" })).toEqual(
        shownGarden,
      );
      expect(sentTo("conversations.info")[0].query).toEqual({
        channel: "C000000450",
        include_num_members: "true",
      });
    });

    test("a list goes on from its cursor, and skips an empty page", async () => {
      answer450();

      const { nextCursor: cursor } = await scene.result("slack_list_channels");
      const next = await scene.result("slack_list_channels", { cursor, includeArchived: true });

      expect([next.channels[0].name, next.nextCursor]).toEqual(["#plot-201", "last"]);
      expect(vendor.requests[0].headers.authorization).toBe(`Bearer ${TOKENS.bot_token}`);
      expect(vendor.requests.slice(0, 2).map(({ query }) => query)).toEqual([
        { types: "public_channel,private_channel", exclude_archived: "true", limit: "100" },
        {
          types: "public_channel,private_channel",
          exclude_archived: "false",
          limit: "100",
          cursor,
        },
      ]);
    });

    test("a search of an endless list stops, and says where", async () => {
      vendor.answer({
        "GET /api/conversations.list": () =>
          ok({ channels: [garden], ...more(`page-${vendor.requests.length}`) }),
      });

      expect(await scene.result("slack_list_channels", { query: "orchard" })).toEqual({
        channels: [],
        nextCursor: "page-15",
      });
    });

    test.each(["#plot", "../auth.revoke"])(
      "%s is no channel, so nothing is posted",
      async (channel) => {
        answer450();

        expect(await errorOf("slack_post_message", { channel, text: "Hello" })).toMatchObject({
          code: "service_not_found",
          field: "channel",
        });
        expect(vendor.requests).toEqual(sentTo("conversations.list"));
      },
    );

    test("a pinned one shows its health, and its name needs no search", async () => {
      const own = await vendor.scene();
      vendor.answer({ "GET /api/conversations.list": ok({ channels: [garden] }) });
      const pinned = await own.pin({ ...(await own.browse("channel")).items[0], type: "channel" });

      const checkAs = (changes) => {
        vendor.answer({
          "GET /api/conversations.info": ok({ channel: { ...garden, ...changes } }),
        });

        return own.check(pinned);
      };

      expect(await checkAs({})).toMatchObject({
        health: { status: "green" },
        preview: { topic: "Beans & peas", memberCount: 12 },
      });
      expect((await checkAs({ is_member: false })).health.status).toBe("yellow");
      expect((await checkAs({ is_member: false, is_archived: true })).health).toMatchObject({
        status: "red",
        reason: "Archived",
      });

      vendor.answer({ "POST /api/conversations.join": ok({ channel: garden }) });

      expect(await own.result("slack_join_channel", { channel: "#garden" })).toEqual(shownGarden);
      expect(sentTo("conversations.join")[0].json).toEqual({ channel: GARDEN });
      expect(sentTo("conversations.list")).toHaveLength(1);
    });
  });

  describe("reading", () => {
    test("history has names, times and plain text, and asks for each name once", async () => {
      const messages = [
        {
          ts: TS,
          user: ZOE,
          text: `<!here> <@${RAVI}>, see <https://example.test/?a=1&amp;b=2|the plan> in <#${SHED}|shed> &lt;3`,
          thread_ts: TS,
          reply_count: 2,
          reactions: [{ name: "tada", count: 3 }],
          files: [{ name: "plan.pdf", permalink: "https://files.example.test/plan" }],
        },
        {
          ts: "1767225540.000200",
          subtype: "bot_message",
          username: "Weather",
          text: "",
          blocks: [
            { type: "section", text: { type: "mrkdwn", text: "Frost" } },
            { type: "divider" },
          ],
          attachments: [{ fallback: "Down to -3" }],
        },
        { ts: "1767225480.000300", user: "U000000OUT", text: "Hello" },
      ];
      vendor.answer({
        "GET /api/conversations.history": ok({ messages, has_more: true, ...more("older") }),
        "GET /api/users.info": userInfo,
      });

      const own = await vendor.scene();
      const input = { channel: GARDEN, after: "2025-12-31", before: "2026-01-01T02:00:00+01:00" };

      expect(await own.result("slack_list_messages", input)).toEqual({
        channelId: GARDEN,
        nextCursor: "older",
        messages: [
          {
            ts: TS,
            time: "2026-01-01T00:00:00.000Z",
            from: "Zoë Núñez",
            userId: ZOE,
            text: "@here @Ravi Rao, see the plan (https://example.test/?a=1&b=2) in #shed <3",
            threadTs: TS,
            replyCount: 2,
            reactions: { tada: 3 },
            files: messages[0].files,
          },
          {
            ts: "1767225540.000200",
            time: "2025-12-31T23:59:00.000Z",
            from: "Weather",
            kind: "bot_message",
            text: "Frost\nDown to -3",
          },
          {
            ts: "1767225480.000300",
            time: "2025-12-31T23:58:00.000Z",
            userId: "U000000OUT",
            text: "Hello",
          },
        ],
      });

      await own.result("slack_list_messages", { channel: GARDEN, cursor: "older", limit: 5 });

      expect(sentTo("conversations.history").map(({ query }) => query)).toEqual([
        { channel: GARDEN, oldest: "1767139200", latest: "1767229200", limit: "50" },
        { channel: GARDEN, cursor: "older", limit: "5" },
      ]);
      expect(sentTo("users.info").filter(({ query }) => query.user === ZOE)).toHaveLength(1);
    });

    test("a thread is asked for by its exact ts, and ends at an empty cursor", async () => {
      vendor.answer({
        "GET /api/conversations.replies": ok({
          messages: [{ ts: "1767225660.000100", thread_ts: TS, user: RAVI, text: "Agreed" }],
          ...more(""),
        }),
        "GET /api/users.info": userInfo,
      });

      const thread = await scene.result("slack_list_replies", {
        channel: GARDEN,
        threadTs: TS,
        cursor: "c",
      });

      expect(thread.messages).toMatchObject([{ from: "Ravi Rao", text: "Agreed", threadTs: TS }]);
      expect(thread).not.toHaveProperty("nextCursor");
      expect(vendor.requests[0].query).toEqual({
        channel: GARDEN,
        ts: TS,
        limit: "50",
        cursor: "c",
      });
    });

    test("people are listed, searched across pages, and found by id or address", async () => {
      const gone = { ...people[ZOE], id: "U00000GONE", deleted: true };
      vendor.answer({
        "GET /api/users.list": ({ query }) =>
          query.cursor
            ? ok({ members: [people[RAVI]] })
            : ok({ members: [people[ZOE], gone], ...more("rest") }),
        "GET /api/users.info": userInfo,
        "GET /api/users.lookupByEmail": ok({ user: people[ZOE] }),
      });

      expect(await scene.result("slack_list_users")).toEqual({
        users: [shownZoe],
        nextCursor: "rest",
      });
      expect(await scene.result("slack_list_users", { query: "beekeep" })).toEqual({
        users: [{ id: RAVI, name: "Ravi Rao", handle: "ravi", title: "Beekeeper" }],
      });
      expect(await scene.result("slack_get_user", { user: ZOE })).toEqual(shownZoe);
      expect(await scene.result("slack_find_user", { email: "z+1@example.test" })).toEqual(
        shownZoe,
      );
      expect(sentTo("users.lookupByEmail")[0].query).toEqual({ email: "z+1@example.test" });
    });
  });

  describe("writing", () => {
    const written = ok({ channel: GARDEN, ts: TS });
    const loud = "<!channel> & @here, Grüße 🎉";
    const escaped = "&lt;!channel&gt; &amp; @here, Grüße 🎉";

    test("<!channel> stays text, unless the call allows markup", async () => {
      vendor.answer({ "POST /api/chat.postMessage": written, "POST /api/chat.update": written });
      const message = { channel: GARDEN, text: loud };

      expect(await scene.result("slack_post_message", message)).toEqual({
        channelId: GARDEN,
        ts: TS,
      });
      expect(await scene.result("slack_update_message", { ...message, ts: TS })).toEqual({
        channelId: GARDEN,
        ts: TS,
      });
      await scene.result("slack_post_message", { ...message, allowMarkup: true });

      expect(vendor.requests.map(({ json }) => json)).toEqual([
        { channel: GARDEN, text: escaped, link_names: false },
        { channel: GARDEN, text: escaped, link_names: false, ts: TS, parse: "none" },
        { channel: GARDEN, text: loud, link_names: false },
      ]);
      expect(vendor.requests[0].headers["content-type"]).toBe("application/json; charset=utf-8");
    });

    test("a message can go to a thread, or to a person", async () => {
      vendor.answer({ "POST /api/chat.postMessage": written });

      await scene.result("slack_post_message", {
        channel: GARDEN,
        text: "Yes",
        threadTs: TS,
        alsoToChannel: true,
      });
      await scene.result("slack_post_message", { channel: ZOE, text: "Yes" });

      expect(vendor.requests.map(({ json }) => json)).toMatchObject([
        { thread_ts: TS, reply_broadcast: true },
        { channel: ZOE },
      ]);
    });

    test("reactions come and go, and a message is deleted", async () => {
      vendor.answer({ "POST /api/reactions.{verb}": ok(), "POST /api/chat.delete": written });
      const target = { channel: GARDEN, ts: TS };

      expect(await scene.result("slack_add_reaction", { ...target, emoji: ":tada:" })).toEqual({
        added: "tada",
      });
      expect(await scene.result("slack_remove_reaction", { ...target, emoji: "+1" })).toEqual({
        removed: "+1",
      });
      expect(await scene.result("slack_delete_message", target)).toEqual({ deleted: TS });

      expect(vendor.requests.map(({ path, json }) => [path, json])).toEqual([
        ["/api/reactions.add", { channel: GARDEN, timestamp: TS, name: "tada" }],
        ["/api/reactions.remove", { channel: GARDEN, timestamp: TS, name: "+1" }],
        ["/api/chat.delete", target],
      ]);
    });

    test.each([
      [failure("not_in_channel"), "service_refused", "slack_join_channel"],
      [failure("channel_not_found"), "service_not_found", "slack_list_channels"],
      [failure("missing_scope", { needed: "chat:write" }), "service_refused", "scope chat:write"],
      [failure("invalid_auth"), "credential_rejected", "working credential"],
      [failure("fatal_error"), "outcome_unknown", "before trying again"],
    ])("%j inside a 200 is a failure, and is not sent again", async (reply, code, advice) => {
      vendor.answer({ "POST /api/chat.postMessage": reply });

      expect(await errorOf("slack_post_message", { channel: GARDEN, text: "Hi" })).toMatchObject({
        code,
        message: expect.stringContaining(reply.error),
        suggestion: expect.stringContaining(advice),
      });
      expect(vendor.requests).toHaveLength(1);
    });
  });

  test("a 429 is waited out when the wait is short, and reported when it is long", async () => {
    const waits = ["0", "60"];
    vendor.answer({
      "GET /api/conversations.history": () =>
        Response.json(failure("ratelimited"), {
          status: 429,
          headers: { "retry-after": waits.shift() },
        }),
    });

    expect(await errorOf("slack_list_messages", { channel: GARDEN })).toMatchObject({
      code: "service_rate_limited",
      suggestion: "Try again in 60 s.",
    });
    expect(vendor.requests).toHaveLength(2);
  });

  describe("search", () => {
    const permalink = `https://team.example.test/archives/${GARDEN}/p1?thread_ts=${TS}`;
    const match = (channel, text = "Private") => ({ channel, text, ts: TS, user: ZOE, permalink });
    const matches = [
      match({ id: GARDEN, name: "garden", is_private: false }, "Sow in May"),
      match({ id: SHED, name: "shed", is_private: false }, "Sow indoors"),
      match({ id: "C0000BOARD", name: "board", is_private: true }),
      match({ id: "C0000GROUP", is_private: false, is_mpim: true }),
      match({ id: "D000DIRECT", is_private: false }),
      match({ id: "C000UNSAID" }),
    ];

    const answerWith = (channel) =>
      vendor.answer({
        "GET /api/search.messages": ok({ messages: { matches, total: 56, paging: { pages: 2 } } }),
        "GET /api/conversations.info": ok({ channel }),
        "GET /api/users.info": userInfo,
      });

    test("it goes with the user token, and shows public channels alone", async () => {
      answerWith(garden);

      const shown = {
        ts: TS,
        time: "2026-01-01T00:00:00.000Z",
        from: "Zoë Núñez",
        userId: ZOE,
        threadTs: TS,
        url: permalink,
      };

      expect(await scene.result("slack_search_messages", { query: "sow" })).toEqual({
        messages: [
          { ...shown, channelId: GARDEN, channel: "#garden", text: "Sow in May" },
          { ...shown, channelId: SHED, channel: "#shed", text: "Sow indoors" },
        ],
        nextPage: 2,
      });
      expect(sentTo("search.messages")[0]).toMatchObject({
        query: { query: "sow", sort: "score", count: "50", page: "1" },
        headers: { authorization: `Bearer ${TOKENS.user_token}` },
      });
    });

    test("within a channel, the query cannot reach another", async () => {
      answerWith(garden);

      const input = { query: "sow in:#shed", channel: GARDEN, sort: "newest", page: 2 };

      expect(await scene.result("slack_search_messages", input)).toEqual({
        messages: [expect.objectContaining({ channelId: GARDEN })],
      });
      expect(sentTo("search.messages")[0].query).toMatchObject({
        query: "sow in:#shed in:#garden",
        sort: "timestamp",
        page: "2",
      });
    });

    test("a private channel is refused, and not shown as having no match", async () => {
      answerWith({ ...garden, is_private: true });

      expect(
        await errorOf("slack_search_messages", { query: "sow", channel: GARDEN }),
      ).toMatchObject({
        code: "invalid_input",
        field: "channel",
      });
    });

    test("a refused user token is told apart from the bot's", async () => {
      vendor.answer({ "GET /api/search.messages": failure("token_revoked") });

      expect((await errorOf("slack_search_messages", { query: "sow" })).message).toContain(
        "token_revoked, for the user token",
      );
    });
  });

  test.each([
    ["green", /^Connected to Allotment$/, {}, {}],
    ["green", /without search/, { user_token: "" }, {}],
    ["yellow", /12 hours/, { bot_token: "xoxe.xoxb-rotating-token" }, {}],
    ["yellow", /person's token/, {}, { reply: ok({ team: "Allotment" }) }],
    ["yellow", /scopes: channels:history$/, {}, { scopes: BOT_SCOPES.slice(1) }],
    ["red", /invalid_auth/, {}, { reply: failure("invalid_auth") }],
  ])("a pasted token's check is %s for %p", async (status, reason, fields, answer) => {
    const { reply = ok({ team: "Allotment", bot_id: "B000000BOT" }), scopes = BOT_SCOPES } = answer;
    vendor.answer({
      "GET /api/auth.test": Response.json(reply, {
        headers: { "x-oauth-scopes": scopes.join(",") },
      }),
    });

    const own = await vendor.emptyScene();
    const { health } = await own.check(await own.connect({ ...TOKENS, ...fields }));

    expect(health).toMatchObject({ status, reason: expect.stringMatching(reason) });
  });

  testWithData("the tools cope with the least that Slack promises", async () => {
    vendor.answerLeast();
    const target = { channel: GARDEN, ts: TS };

    const calls = Object.entries({
      slack_list_channels: { query: "none" },
      slack_get_channel: { channel: GARDEN },
      slack_join_channel: { channel: GARDEN },
      slack_list_messages: { channel: GARDEN },
      slack_list_replies: { channel: GARDEN, threadTs: TS },
      slack_post_message: { channel: GARDEN, text: "Hi" },
      slack_update_message: { ...target, text: "Hi" },
      slack_delete_message: target,
      slack_add_reaction: { ...target, emoji: "tada" },
      slack_list_users: {},
      slack_get_user: { user: ZOE },
      slack_find_user: { email: "z@example.test" },
    });

    for (const [name, input] of calls)
      expect([name, await errorOf(name, input)]).toEqual([name, undefined]);
  });

  testWithData("a wrong method, argument, reply, scope or kind of token is caught", () => {
    const violations = (line, exchange) =>
      vendor.violations(line.replace(" ", " https://slack.com/api/"), exchange).join("; ");

    expect(violations("GET conversations.lists")).toContain("no such operation");
    expect(violations("GET conversations.history")).toContain("channel is required");
    expect(violations("GET users.list?page=2")).toContain("page is not in the description");
    expect(
      violations("POST chat.postMessage", { json: { channel: GARDEN, thread: TS } }),
    ).toContain("body/thread is not in the description");
    expect(
      violations("GET conversations.list", { reply: ok({ channels: [{ members_count: 1 }] }) }),
    ).toContain("members_count is not in the description");
    expect(violations(`GET pins.list?channel=${GARDEN}`)).toContain("scopes do not allow it");
    expect(
      violations("GET search.messages?query=a", { headers: { authorization: "Bearer xoxb-1" } }),
    ).toBe("it takes no bot token");
  });

  test("every write waits for approval, since other people see it", async () => {
    const writes = (await scene.tools()).items.filter(
      ({ name, readOnly }) => name.startsWith("slack_") && !readOnly,
    );
    const unasked = writes.filter(({ requiresApproval }) => !requiresApproval);

    expect(writes.length).toBeGreaterThan(unasked.length);
    expect(unasked.map(({ name }) => name).sort()).toEqual([]);
  });

  testNothingIsLeftOut(vendor);
});
