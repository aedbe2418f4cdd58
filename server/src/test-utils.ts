/** What `import … from "patchbay/test"` gives. Every name here is a promise. */
import { describe, expect, test } from "bun:test";
import type { JsonObject } from "./lib/json";
import { sampleInput } from "./testing/samples";
import { startScriptedModel } from "./testing/scripted-model";
import { realModel, runChat } from "./testing/test-chat";
import type { TestCall, TestScene } from "./testing/test-scene";
import type { TestServer } from "./testing/test-server";
import { type ProviderTestOptions, useProvider } from "./testing/use-provider";
import type { ToolView } from "./tools/toolset/tool-list";

export type { Service, ServiceRequest } from "./testing/local-service";
export { DUMMY_KEY, type TestScene } from "./testing/test-scene";
export {
  type ProviderTestOptions,
  type ProviderUnderTest,
  useProvider,
} from "./testing/use-provider";

export interface ChatTest {
  name: string;
  /** The scripted model calls the tool that this names, or else the first that matches below. */
  prompt: string;
  /** Part of the name of a tool that must be reached. */
  expectToolMatch: string | RegExp;
  /** The scripted model's arguments, over those made from the schema. */
  input?: JsonObject;
  /** Part of that tool's result. */
  expectResultMatch?: string | RegExp;
}

export interface ProviderE2EOptions extends ProviderTestOptions {
  providerName: string;
  icon: string;
  chatTests?: ChatTest[];
}

/** With these, the call ended before any of the tool's own code ran. */
const NOT_REACHED = ["invalid_input", "account_required", "not_connected", "denied"];

const CHAT_TIMEOUT_MS = 180_000;

/**
 * The standard tests of one provider: it is listed, an account connects and goes, and each prompt
 * reaches a tool. With a `service`, the tool must succeed too.
 *
 * @example
 * describeProviderE2E({
 *   providerId: "tides", providerName: "Tides", icon: "water.waves",
 *   chatTests: [{ name: "gets a forecast", prompt: "Use tides_get_forecast", expectToolMatch: "tides" }],
 * });
 */
export function describeProviderE2E(options: ProviderE2EOptions): void {
  const { providerId, providerName, icon, accountFields, chatTests = [] } = options;

  describe(`${providerName}, end to end`, () => {
    const tested = useProvider(options);

    test("it is in the catalogue", async () => {
      const { items } = await tested.server.request<{ items: JsonObject[] }>(
        "GET",
        "/api/providers",
      );

      expect(items.find(({ id }) => id === providerId)).toMatchObject({ name: providerName, icon });
    });

    test("an account connects, is listed, starts, and can be removed", async () => {
      const scene = await tested.emptyScene();
      const accounts = scene.canConnect ? [await scene.connect(accountFields)] : [];

      expect((await scene.assets()).map(({ id }) => id)).toEqual(accounts.map(({ id }) => id));
      expect((await scene.tools()).failures).toEqual([]);

      for (const account of accounts) await scene.remove(account);
      expect(await scene.assets()).toEqual([]);

      await tested.server.request("DELETE", `/api/scenes/${scene.id}`);
    });

    for (const chatTest of chatTests) {
      const { name, expectToolMatch, expectResultMatch } = chatTest;

      test(
        name,
        async () => {
          const calls = await callsFor(tested.server, await tested.scene(), chatTest);
          const call = calls.findLast(({ tool }) => matches(tool, expectToolMatch));

          if (!call) throw new Error(`No tool that matches ${expectToolMatch} was called.`);
          if (call.error && (options.service || NOT_REACHED.includes(call.error.code)))
            throw new Error(`${call.tool} gave ${call.error.code}: ${call.error.message}`);

          if (expectResultMatch) expect(textOf(call)).toMatch(expectResultMatch);
        },
        CHAT_TIMEOUT_MS,
      );
    }
  });
}

async function callsFor(server: TestServer, scene: TestScene, test: ChatTest): Promise<TestCall[]> {
  const real = realModel();
  if (real) return runChat(server, scene, real, test.prompt);

  const tool = await chooseTool(scene, test);
  const input = { ...sampleInput(scene.provider, tool), ...test.input };

  using scripted = startScriptedModel(tool.name, input);
  const model = { name: "openaicompatible/scripted", fields: { base_url: scripted.baseUrl } };

  return await runChat(server, scene, model, test.prompt);
}

async function chooseTool(
  scene: TestScene,
  { prompt, expectToolMatch }: ChatTest,
): Promise<ToolView> {
  const prefix = `${scene.provider.id}_`;
  const tools = (await scene.tools()).items.filter(({ name }) => name.startsWith(prefix));
  const named = prompt.match(/\w+/g)?.find((word) => word.startsWith(prefix));

  const tool = tools.find(({ name }) => (named ? name === named : matches(name, expectToolMatch)));
  if (tool) return tool;

  const offered = tools.map(({ name }) => name).join(", ") || "none";

  throw new Error(`No tool matches ${named ?? expectToolMatch}. The tools are: ${offered}.`);
}

function matches(text: string, part: string | RegExp): boolean {
  return typeof part === "string" ? text.includes(part) : text.search(part) >= 0;
}

function textOf({ result }: TestCall): string {
  return result?.content.map((part) => (part.type === "text" ? part.text : "")).join("\n") ?? "";
}
