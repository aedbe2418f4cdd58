import { describe, expect, test } from "bun:test";
import { ModelReply } from "../../src/chat/run/model-reply";
import { modelFailure } from "../../src/lib/models/failures";
import { ProviderRegistry } from "../../src/providers/registry";
import { FORMATS } from "../support/models/formats";
import { startVendor, VENDOR_KEY } from "../support/models/vendor";

const registry = new ProviderRegistry();

/** Asks once, as a run does, and gives the failure with the wait that a retry would keep to. */
async function failureOf(provider, answer, credential = VENDOR_KEY) {
  using vendor = startVendor(FORMATS[provider], () => answer);
  const config = { credential, baseUrl: vendor.url, fields: { base_url: vendor.url } };
  const reply = new ModelReply(64, () => {});

  try {
    const model = await registry.get(provider).createModel(FORMATS[provider].model, config);
    const { stream } = await model.doStream({
      prompt: [{ role: "user", content: [{ type: "text", text: "Hi" }] }],
    });

    for await (const part of stream) reply.take(part);
  } catch (thrown) {
    const error = modelFailure("Vendor", thrown);

    return { ...error.toJSON(), retryAfterMs: error.retryAfterMs };
  }
}

const FAILURES = [
  ["badKey", "credential_rejected", false, "The key was not accepted."],
  ["noCredit", "balance_empty", false, "The account is out of credit."],
  ["tooLong", "context_too_long", false, "The conversation is too long"],
  ["noModel", "service_not_found", false, "The model was not found."],
  ["overloaded", "service_error", true, ""],
  ["rateLimited", "service_rate_limited", true, ""],
];

describe.each(Object.keys(FORMATS))("%s", (provider) => {
  test.each(FAILURES)("reports %s as %s", async (fail, code, retryable, words) => {
    expect(await failureOf(provider, { fail })).toMatchObject({
      code,
      retryable,
      message: expect.stringContaining(words),
    });
  });

  test.each(FAILURES.slice(1))(
    "reports %s inside a stream as %s",
    async (fail, code, retryable) => {
      expect(await failureOf(provider, { text: "Well", fail })).toMatchObject({ code, retryable });
    },
  );

  test("passes on the wait that the vendor asks for", async () => {
    expect((await failureOf(provider, { fail: "rateLimited" })).retryAfterMs).toBe(2000);
  });

  test("never falls back on a key in the process environment", async () => {
    const names = ["ANTHROPIC_API_KEY", "OPENAI_API_KEY", "GOOGLE_GENERATIVE_AI_API_KEY"];
    using restore = new DisposableStack();

    for (const name of names) {
      const before = process.env[name];
      restore.defer(() => {
        if (before === undefined) delete process.env[name];
        else process.env[name] = before;
      });
      process.env[name] = VENDOR_KEY;
    }

    expect((await failureOf(provider, "Fine.", ""))?.code).toBe("credential_rejected");
  });
});

test("a stream that ends before its answer does is a failure to retry", async () => {
  expect(await failureOf("anthropic", { text: "Well", breaksOff: true })).toMatchObject({
    code: "service_error",
    retryable: true,
  });
});

test("an answer that the vendor withholds is not asked for again", async () => {
  expect(await failureOf("gemini", { finishReason: "SAFETY" })).toMatchObject({
    code: "service_refused",
    message: expect.stringContaining("SAFETY"),
    retryable: false,
  });
});
