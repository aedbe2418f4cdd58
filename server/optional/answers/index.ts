import {
  accountHealthy,
  assetRef,
  browseAccounts,
  defineAssetType,
  defineUnifiedProvider,
  loadDefinitions,
  type ProviderFactory,
} from "patchbay";
import { z } from "zod";
import { Brand } from "./brands";
import { checkEngine, Engine } from "./engine";
import { survey } from "./survey";

const account = defineAssetType({
  id: "account",
  name: "Browser",
  namePlural: "Browsers",
  description: "Keeps your logins at the answer sites",
  icon: "globe",
  scope: "org",
  crud: {
    create: {
      method: "form",
      fields: [{ id: "name", label: "Name", type: { kind: "text" }, required: true }],
      buttonLabel: "Add a browser",
    },
    edit: true,
    delete: { confirm: "Remove this browser, and its logins?" },
  },
  widget: { check: () => accountHealthy("Ready") },
});

const engineType = defineAssetType({
  id: "engine",
  name: "Engine",
  namePlural: "Engines",
  icon: "sparkles",
  parent: "account",
  fields: [{ key: "url", label: "Site", type: "url" }],
});

const answers: ProviderFactory = async (setup) => {
  const engines = await loadDefinitions(setup, {
    variable: "PATCHBAY_ANSWERS_DIR",
    noun: "engine",
    extensions: [".ts", ".js", ".yml", ".yaml", ".json"],
    schema: Engine,
    check: checkEngine,
  });

  const listed = [...engines].map(([id, { displayName, url, skip }]) => ({
    id,
    name: displayName,
    url,
    isSkipped: skip,
  }));

  return defineUnifiedProvider({
    id: "answers",
    name: "Answers",
    icon: "text.bubble",
    color: "0E7490",
    website: {
      tagline: "See what AI answer sites say of a brand",
      description:
        "Put the same prompts to several answer sites, and count how often each mentions and cites a brand.",
      category: "search",
      useCases: ["Compare a brand with its rivals", "Find the sources that an engine leans on"],
      public: true,
      notes: [
        "A site's terms may forbid a program, and it may refuse one. Nothing here hides that it is one.",
      ],
    },
    instructionText:
      "Give it a name. When a site wants a login, you get its live page, and the login is kept.",

    auth: { type: "custom" },
    assetTypes: [account, engineType],

    async browse({ type, sceneId }, context) {
      if (type === "account" || !context.account) return browseAccounts(sceneId, "answers");

      return {
        message: "The operator has added no engine yet.",
        items: listed.map(({ id, name, url, isSkipped }) => ({
          id,
          name,
          description: isSkipped ? "Skipped" : new URL(url).host,
          metadata: { url },
        })),
      };
    },

    tools: (tool) => [
      tool({
        name: "answers_list_engines",
        description: "List the AI answer sites that this server can ask.",
        readOnly: true,
        run: () => ({ engines: listed }),
      }),

      tool({
        name: "answers_send_prompts",
        description:
          "Put each prompt to each engine, and get the answers as Markdown with their sources. With brands, it also counts their mentions and citations. It may wait for the person to sign in.",
        requiresApproval: true,
        timeoutMs: 15 * 60_000,
        input: z.object({
          prompts: z.array(z.string().trim().min(1).max(4_000)).min(1).max(10),
          engines: z
            .array(assetRef("answers_engine"))
            .min(1)
            .max(10)
            .describe("From answers_list_engines"),
          brands: z.array(Brand).max(10).default([]),
        }),
        run: (input, { progress }) =>
          survey(
            new Map(input.engines.map((id) => [id, engines.require(id, "engines")])),
            input,
            progress,
          ),
      }),
    ],

    checks: {
      against: "A local answer site in Chromium",
      inputs: { answers_send_prompts: { prompts: ["Hello"], engines: [listed.at(0)?.id] } },
    },
  });
};

export default answers;
