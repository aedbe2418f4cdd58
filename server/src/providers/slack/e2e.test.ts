import { describeProviderE2E } from "patchbay/test";

const GARDEN = "C00GARDEN1";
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
const ok = (reply) => ({ ok: true, ...reply });
describeProviderE2E({
  providerId: "slack",
  providerName: "Slack",
  icon: "bubble.left.and.bubble.right",
  service: () => ok({ channels: [garden] }),
  chatTests: [
    {
      name: "a chat lists the channels",
      prompt: "Use slack_list_channels to see which channels there are.",
      expectToolMatch: "slack_list_channels",
      expectResultMatch: "#garden",
    },
  ],
});
