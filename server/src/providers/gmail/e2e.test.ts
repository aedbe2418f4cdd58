import { describeProviderE2E } from "patchbay/test";

describeProviderE2E({
  providerId: "gmail",
  providerName: "Gmail",
  icon: "envelope",
  service: ({ path }) =>
    path.endsWith("/m1") ? { id: "m1", snippet: "Lunch?" } : { messages: [{ id: "m1" }] },
  chatTests: [
    {
      name: "searches the mail",
      prompt: "Use gmail_search to show my latest mail",
      expectToolMatch: "gmail_search",
      expectResultMatch: "Lunch?",
    },
  ],
});
