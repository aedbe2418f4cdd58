import { defineUnifiedProvider, withBrowser, z } from "patchbay";

export default defineUnifiedProvider({
  id: "ferry",
  name: "Ferry",
  icon: "ferry",
  color: "1B6CA8",
  auth: { type: "none" },
  assetTypes: [],
  tools: (tool) => [
    tool({
      name: "ferry_list_crossings",
      description: "Today's crossings from one pier.",
      readOnly: true,
      input: z.object({ pier: z.string() }),
      run: ({ pier }) =>
        withBrowser(async (tab) => {
          await tab.open("https://ferry.example/today");
          await tab.passChallenge();

          await tab.step("choose the pier", (page) => page.getByLabel("Pier").selectOption(pier));

          return tab.step("read the times", (page) => page.getByRole("table").innerText());
        }),
    }),
  ],
});
