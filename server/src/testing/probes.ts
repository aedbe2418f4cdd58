/** Probes: every operation that makes a provider send its service a request. */
import type { JsonObject } from "../lib/json";
import { listSchemas } from "../lib/schema/json-schema";
import type { AssetTypeDefinition } from "../providers/base";
import { ACCOUNT_TYPE } from "../providers/definition";
import type { ToolView } from "../tools/toolset/tool-list";
import { sampleInput } from "./samples";
import type { TestAsset, TestScene } from "./test-scene";

export interface Probe {
  /** A tool's name, `browse <type>`, `check <type>` or `start`. `checks.skip` uses this name. */
  name: string;
  isWrite: boolean;
  /** Without `accountId`, as a caller who names no account. */
  run(accountId?: string): Promise<ProbeResult>;
}

export interface ProbeResult {
  hasFailed: boolean;
  /** Absent where the API reports a failure with only a message. */
  code?: string;
  message?: string;
  /** The caller's whole response, as JSON. */
  shown: string;
}

export function startProbe(scene: TestScene): Probe {
  return {
    name: "start",
    isWrite: false,
    async run(): Promise<ProbeResult> {
      const list = await scene.tools();
      const error = list.failures.find(({ provider }) => provider === scene.provider.id)?.error;

      return {
        hasFailed: Boolean(error),
        code: error?.code,
        message: error?.message,
        shown: JSON.stringify(list),
      };
    },
  };
}

/** Checks come last, since one that finds a key refused may mark its account. */
export async function probesOf(scene: TestScene, account?: TestAsset): Promise<Probe[]> {
  const { provider } = scene;
  const tools = await toolsOf(scene);
  const resources = provider.assetTypes.filter(({ id }) => id !== ACCOUNT_TYPE);
  const idOf = (typeId: string): string => sampleId(scene, tools, typeId);

  return [
    ...tools.map((tool) => toolProbe(scene, tool)),
    ...(provider.browse ? resources.map((type) => browseProbe(scene, type, idOf)) : []),
    ...resources
      .filter(({ enrich, crud }) => enrich && !crud?.create)
      .map((type) => checkProbe(scene, type.id, (id) => pinSample(scene, type, idOf, id))),
    ...(account
      ? [checkProbe(scene, ACCOUNT_TYPE, async (id) => ({ id: id?.split(":")[1] ?? account.id }))]
      : []),
  ];
}

export async function toolsOf(scene: TestScene): Promise<ToolView[]> {
  return (await scene.tools()).items.filter(({ name }) => name.startsWith(`${scene.provider.id}_`));
}

function toolProbe(scene: TestScene, tool: ToolView): Probe {
  const { accountId: _required, ...input }: JsonObject = sampleInput(scene.provider, tool);
  const takesAccount = tool.inputSchema.properties?.accountId !== undefined;

  return {
    name: tool.name,
    isWrite: !tool.readOnly,
    async run(accountId): Promise<ProbeResult> {
      let call = await scene.call(tool.name, { ...input, ...(takesAccount && { accountId }) });
      while (call.question) call = await scene.answer(call);

      return {
        hasFailed: Boolean(call.error),
        code: call.error?.code,
        message: call.error?.message,
        shown: JSON.stringify(call),
      };
    },
  };
}

type IdOf = (typeId: string) => string;

function browseProbe(scene: TestScene, type: AssetTypeDefinition, idOf: IdOf): Probe {
  const parentId = parentIdOf(type, idOf);

  return {
    name: `browse ${type.id}`,
    isWrite: false,
    async run(accountId): Promise<ProbeResult> {
      const page = await scene.browse(type.id, {
        ...(accountId && { accountId }),
        ...(parentId && { parentId }),
        ...(type.hasSearch && { search: "sample" }),
      });

      return { hasFailed: Boolean(page.error), shown: JSON.stringify(page) };
    },
  };
}

function checkProbe(
  scene: TestScene,
  typeId: string,
  assetIn: (accountId?: string) => Promise<{ id: string }>,
): Probe {
  return {
    name: `check ${typeId}`,
    isWrite: false,
    async run(accountId): Promise<ProbeResult> {
      const asset = await scene.check(await assetIn(accountId));
      const error = asset.freshness?.error;

      return {
        hasFailed: Boolean(error) || asset.health?.status === "red",
        code: error?.code,
        message: error?.message,
        shown: JSON.stringify(asset),
      };
    },
  };
}

function pinSample(
  scene: TestScene,
  type: AssetTypeDefinition,
  idOf: IdOf,
  accountId: string | undefined,
): Promise<TestAsset> {
  const parentId = parentIdOf(type, idOf);

  return scene.pin({ type: type.id, id: idOf(type.id), name: "Sample", parentId, accountId });
}

function parentIdOf({ parent }: AssetTypeDefinition, idOf: IdOf): string | undefined {
  return parent && parent !== ACCOUNT_TYPE ? idOf(parent) : undefined;
}

/** What the tools' own schemas give as an example of that type's ids. */
function sampleId({ provider }: TestScene, tools: ToolView[], typeId: string): string {
  const examples = tools
    .flatMap(({ inputSchema }) => listSchemas(inputSchema))
    .filter(({ schema }) => schema.assetType === `${provider.id}_${typeId}`)
    .flatMap(({ schema }) => schema.examples ?? []);

  return String(examples[0] ?? "1");
}
