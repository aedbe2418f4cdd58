/** A vendor, played on loopback. What it is sent and what it answers are both held against its descriptions. */
import { beforeEach, expect, test } from "bun:test";
import { useProvider } from "../../../src/test-utils";
import { Client } from "../client";
import { matchTemplate } from "./description";
import { hasSpecs } from "./files";

/**
 * `described` lists the vendor's descriptions. `undescribed` matches the URLs that none covers,
 * such as OAuth's. `scopes` are those of the provider's grant, where a description says which it needs.
 * `readBody(request)` gives the JSON of a request that wraps it in something else.
 * The other options are those of `useProvider`.
 */
export function useVendor({ described, undescribed, scopes, readBody, ...options }) {
  let descriptions = null;
  let routes = {};
  let answersLeast = false;

  const find = (request) => {
    descriptions ??= hasSpecs ? described.map((read) => read()) : [];

    return descriptions
      .map((description) => ({ description, operation: description.find(request) }))
      .find(({ operation }) => operation);
  };

  function requestViolations(request) {
    if (!hasSpecs || undescribed?.test(request.url)) return [];

    const { description, operation } = find(request) ?? {};
    if (!operation) return ["the description has no such operation"];

    const isGranted = !scopes || (operation.scopes?.some((each) => scopes.includes(each)) ?? true);

    return [
      ...description.requestViolations(operation, request),
      ...(isGranted ? [] : ["the provider's scopes do not allow it"]),
    ];
  }

  function replyViolations(request, status, json) {
    const { description, operation } = find(request) ?? {};

    return operation ? description.replyViolations(operation, status, json) : [];
  }

  async function service(request) {
    if (readBody) request.json = readBody(request);

    const refuse = (violations) => {
      if (violations.length > 0)
        throw new Error(`${request.method} ${request.url}: ${violations.join("; ")}`);
    };

    refuse(requestViolations(request));

    const route = matchTemplate(Object.keys(routes), `${request.method} ${request.path}`);
    if (!route && answersLeast)
      return find(request).description.leastReply(find(request).operation);
    if (!route) refuse(["the test has no answer for it"]);

    const answer = routes[route.template];
    const given =
      typeof answer === "function" ? await answer({ ...request, params: route.params }) : answer;
    const reply = given instanceof Response ? given : Response.json(given);

    const isJson = /^application\/json/.test(reply.headers.get("content-type"));
    refuse(replyViolations(request, reply.status, isJson ? await reply.clone().json() : undefined));

    return answer === reply ? reply.clone() : reply;
  }

  const tested = useProvider({ ...options, service });

  beforeEach(() => {
    [routes, answersLeast] = [{}, false];
  });

  return Object.assign(tested, {
    /**
     * Adds answers for this test, by `"GET /things/{id}"`: JSON, a `Response`, or a function of the request
     * that gives either. A reply needs only the fields that matter.
     */
    answer: (more) => void Object.assign(routes, more),

    /** Answers whatever else this test asks with the least that the description promises. */
    answerLeast() {
      answersLeast = true;
    },

    /** For what the kit's scenes do not offer: sign-ins, chats and streams. */
    client: () => new Client(tested.server.url, tested.server.token),

    /** What the descriptions have against one exchange. */
    violations(line, { json, reply, status = 200, headers = {} } = {}) {
      const [method, url] = line.split(" ");
      const request = { method, url, headers, json, text: JSON.stringify(json) ?? "" };

      return [
        ...requestViolations(request),
        ...(reply ? replyViolations(request, status, reply) : []),
      ];
    },
  });
}

/** Call it last in a file. */
export function testNothingIsLeftOut(tested) {
  test("every tool, browse and check has been seen to work", () => {
    expect(tested.untested()).toEqual([]);
  });
}
