import type { Binding } from "../../accounts/binding";
import { type CallOrigin, runOnDevice } from "../../accounts/devices/delivery";
import type {
  Asset,
  ClientConfig,
  JobClient,
  JobProviderResult,
  LeftOutTool,
  ToolListing,
} from "../../job-provider";
import { messageOf, PatchbayError, quote } from "../../lib/errors";
import type { JsonObject } from "../../lib/json";
import { pick } from "../../lib/objects";
import type { ToolContext } from "../../lib/typed-tool";
import type { Platform } from "../../platform/platform";
import type { ToolDeclaration } from "../../providers/base";
import { declaredTools, toolsFor, typedTools } from "../../providers/definition";
import type { UnifiedProvider } from "../../providers/unified";
import type { RuntimeContext } from "../context";
import { runProviderCode } from "../provider-code";
import { drainToolStream } from "./tool-stream";

/** A provider's started client for one account, from either `createJobClient` or `initialize`. */
export interface Connection {
  client: unknown;
  tools: ToolDeclaration[];
  leftOut?: LeftOutTool[];
  contextMessage?: string;
  /** Runs provider code, so call it inside `runProviderCode`. The result is not validated. */
  execute(
    name: string,
    input: JsonObject,
    context: Omit<ToolContext, "client">,
    call: CallOrigin,
  ): Promise<unknown>;
  /** Runs provider code, like `execute`. Updates `tools` and `leftOut`. */
  refresh?(): Promise<void>;
  /** Whether the service may change this tool: false for one defined in the provider's own code. */
  mayChange?(name: string): boolean;
  /** Set if `refresh` may fail. Offers only the typed tools, and records the reason in `leftOut`. */
  fallBack?(reason: string): void;
  /** Never rejects. */
  close(): Promise<void>;
}

/** What `createJobClient` and `initialize` are both normalised to. */
interface Started
  extends Pick<JobProviderResult, "leftOut" | "contextMessage" | "optionalSource" | "refresh"> {
  client: unknown;
  listTools(): ToolDeclaration[];
  execute(name: string, input: JsonObject, progress: ToolContext["progress"]): Promise<unknown>;
  /** The typed tools, offered in addition to those that `initialize` returns. */
  typed?: ToolDeclaration[];
  disconnect(): Promise<void>;
}

/**
 * Starts a provider for one binding, within the start timeout. `assets` are the provider's assets
 * in the scene, other than accounts. Returns undefined if the provider declines this binding.
 */
export async function openConnection(
  app: RuntimeContext,
  binding: Binding,
  assets: Asset[],
): Promise<Connection | undefined> {
  const { provider, sceneId } = binding;
  if (provider.auth.type === "device") return deviceConnection(app, binding);
  const bounds = {
    activity: `Starting ${provider.name}`,
    limit: "startTimeoutMs",
    supplied: provider.initialize && assets,
  } as const;

  const close = (started: Started): Promise<void> =>
    runProviderCode(
      app,
      binding,
      { ...bounds, activity: `Disconnecting ${provider.name}`, mustFinish: true },
      started.disconnect,
    ).catch((thrown: unknown) => app.log.warn({ provider: provider.id }, messageOf(thrown)));

  return runProviderCode(app, binding, bounds, async ({ config, signal }) => {
    const started = provider.initialize
      ? await initialize(provider, config, sceneId, assets)
      : await createClient(provider, config);
    if (!started) return undefined;

    try {
      // A client created after the deadline has no caller left, so it is closed here.
      signal.throwIfAborted();

      return toConnection(started, () => close(started));
    } catch (thrown) {
      void close(started);
      throw thrown;
    }
  });
}

/** A device offers the tools that it registered. No provider code runs on the server. */
function deviceConnection(
  app: Pick<Platform, "config" | "db" | "keyring" | "bus" | "tasks">,
  binding: Binding,
): Connection {
  const registered: string[] = binding.account?.asset.fields.tools ?? [];

  return {
    client: undefined,
    tools: declaredTools(binding.provider).filter(({ name }) => registered.includes(name)),
    execute: (name, input, _context, call) => runOnDevice(app, binding, call, name, input),
    close: async () => {},
  };
}

function toConnection(started: Started, close: Connection["close"]): Connection {
  const { client, contextMessage, refresh, typed = [], optionalSource } = started;

  const connection: Connection = {
    client,
    ...readListing({ tools: started.listTools(), leftOut: started.leftOut }),
    refresh: refresh && (async () => void Object.assign(connection, readListing(await refresh()))),
    mayChange: refresh && ((name) => !typed.some((tool) => tool.name === name)),
    contextMessage: typeof contextMessage === "string" ? contextMessage : undefined,
    close,
    async execute(name, input, context): Promise<unknown> {
      const tool = connection.tools.find((offered) => offered?.name === name);
      if (!tool)
        throw new PatchbayError("not_found", `This account does not offer ${quote(name)}.`);

      return tool.handler
        ? tool.handler.run(input, { ...context, client })
        : started.execute(name, input, context.progress);
    },
  };

  if (optionalSource) {
    connection.fallBack = (reason): void => {
      connection.tools = typed;
      connection.leftOut = [{ name: optionalSource, reason }];
    };
  }

  return connection;
}

function readListing({ tools, leftOut }: ToolListing): ToolListing {
  return {
    tools,
    leftOut: leftOut?.map(({ name, reason }) => ({ name: String(name), reason: String(reason) })),
  };
}

async function createClient(
  provider: UnifiedProvider,
  config: ClientConfig,
): Promise<Started | undefined> {
  const client = await provider.createJobClient?.(config);
  if (client === null) return undefined;

  return {
    client,
    listTools: () => toolsFor(provider, client),
    execute: async (name, input) => provider.executeTool?.(client, name, input),
    disconnect: async () => provider.disconnect?.(client),
  };
}

async function initialize(
  provider: UnifiedProvider,
  config: ClientConfig,
  sceneId: string,
  assets: Asset[],
): Promise<Started | undefined> {
  const { account } = config;
  const ofAccount = assets.filter(
    ({ accountId }) => !accountId || accountId === account?.accountId,
  );

  const result = await provider.initialize?.({
    ...config,
    sceneId,
    assets: [...(account ? [account] : []), ...structuredClone(ofAccount)],
  });

  return result ? fromResult(provider, result) : undefined;
}

function fromResult(provider: UnifiedProvider, result: JobProviderResult): Started {
  const { streamingToolNames = [], refresh } = result;
  const client: Partial<JobClient> | undefined = result.client;
  const typed = typedTools(provider);

  const withTyped = (tools: ToolDeclaration[], source: string): ToolDeclaration[] => {
    if (!Array.isArray(tools)) throw new Error(`${source} returned no array of tools`);

    return [...typed, ...tools];
  };

  return {
    client,
    typed,
    ...pick(result, "optionalSource", "leftOut", "contextMessage"),
    refresh:
      refresh &&
      (async () => {
        const listing = await refresh.call(result);

        return { ...listing, tools: withTyped(listing.tools, "refresh") };
      }),
    listTools: () => withTyped(result.tools, "initialize"),
    async execute(name, input, progress): Promise<unknown> {
      if (!client) throw new Error(`initialize returned no client to run ${quote(name)}`);

      return client.executeToolStreaming && streamingToolNames.includes(name)
        ? drainToolStream(await client.executeToolStreaming(name, input), progress)
        : client.executeTool?.(name, input);
    },
    async disconnect(): Promise<void> {
      await Promise.all([result.cleanup?.(), provider.disconnect?.(client)]);
    },
  };
}
