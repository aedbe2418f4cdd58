import { describe, expect, test } from "bun:test";
import { describeProviderE2E } from "patchbay/test";
import { forwardTo, LocalService } from "../../src/testing/local-service";
import { declare, testProvider, textResult } from "../support/providers";
import { startService } from "../support/service";
import { never, until } from "../support/wait";

describe("with no more than the guide's options", () => {
  const queries = [];

  const search = declare(
    "acme_search",
    {},
    {
      readOnly: true,
      inputSchema: {
        type: "object",
        properties: { query: { type: "string" } },
        required: ["query"],
      },
    },
  );

  describeProviderE2E({
    providers: [
      testProvider("acme", {
        createJobClient: async ({ credential }) => credential,
        getTools: () => [search],
        async executeTool(key, _name, { query }) {
          queries.push([key, query]);

          return textResult(
            (await (await fetch("https://api.acme.example/search")).json()).hits.length,
          );
        },
      }),
    ],
    providerId: "acme",
    providerName: "Acme",
    icon: "cube",
    chatTests: [{ name: "it searches", prompt: "Find widgets", expectToolMatch: "acme" }],
  });

  describe("afterwards", () => {
    test("the tool has been reached offline, with a dummy key and made-up arguments", () => {
      expect(queries).toEqual([["dummy-key-0123456789", "string"]]);
    });
  });
});

test("a provider that hangs up on a forwarded request is no error of the test's service", async () => {
  using service = startService(never);
  const forward = forwardTo(service.url);
  const forwarded = [];
  const local = new LocalService((request) => forwarded[forwarded.push(forward(request)) - 1]);
  const hangUp = new AbortController();

  const sending = local.fetch("https://api.acme.example/slow", { signal: hangUp.signal });
  await until(() => service.requests.length > 0);
  hangUp.abort();
  await Promise.allSettled([sending, ...forwarded]);
  local.stop();

  expect(local.errors).toEqual([]);
});
