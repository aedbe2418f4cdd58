import { expect, test } from "bun:test";
import { replyError } from "../../lib/http/errors";
import { readRpcStatus } from "./rpc-status";

function errorFor(status, json) {
  const reply = { status, json, text: JSON.stringify(json), headers: new Headers() };

  return replyError("Tides", reply, readRpcStatus(reply)).toJSON();
}

const failure = (more) => ({ error: { message: "No.", ...more } });

test("a rate limit inside a 403 is one, in either spelling, with its wait", () => {
  const details = [{ reason: "RATE_LIMIT_EXCEEDED" }, { retryDelay: "12.5s" }];

  expect(errorFor(403, failure({ details }))).toMatchObject({
    code: "service_rate_limited",
    suggestion: "Try again in 13 s.",
  });
  expect(errorFor(403, failure({ errors: [{ reason: "userRateLimitExceeded" }] }))).toMatchObject({
    code: "service_rate_limited",
    retryable: true,
  });
});

test("a day's quota is not tried again", () => {
  const errors = [{ reason: "dailyLimitExceeded" }];

  expect(errorFor(403, failure({ status: "RESOURCE_EXHAUSTED", errors }))).toMatchObject({
    code: "service_rate_limited",
    retryable: false,
  });
});

test.each([
  ["SERVICE_DISABLED", "enable this API"],
  ["BILLING_DISABLED", "enable billing"],
  ["ACCESS_TOKEN_SCOPE_INSUFFICIENT", "reconnect this account"],
  ["API_KEY_SERVICE_BLOCKED", "key's restrictions"],
])("%s says what a person must do", (reason, advice) => {
  expect(errorFor(403, failure({ details: [{ reason }] }))).toMatchObject({
    code: "service_refused",
    suggestion: expect.stringContaining(advice),
  });
});

test("a bad key is known inside a 400, and inside a stream's list", () => {
  const body = failure({ details: [{ reason: "API_KEY_INVALID" }] });

  expect(errorFor(400, [body]).code).toBe("credential_rejected");
});

test("the message gains the invalid fields and the page that enables the API, each once", () => {
  const details = [
    { fieldViolations: [{ description: "No." }, { field: "day", description: "Too late." }] },
    { metadata: { activationUrl: "https://console.example/on" } },
  ];

  expect(errorFor(400, failure({ details })).message).toBe(
    "Tides answered 400: No. day: Too late. See https://console.example/on",
  );
});

test("a success is no failure, whatever it holds", () => {
  expect(readRpcStatus({ status: 200, json: failure() })).toBeUndefined();
});
