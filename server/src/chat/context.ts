import type { Calls } from "../calls";
import type { Platform } from "../platform/platform";
import type { ProviderRegistry } from "../providers/registry";
import type { Runtime } from "../runtime";
import type { Toolsets } from "../tools/toolset/toolset";

export interface ChatContext
  extends Pick<
    Platform,
    | "config"
    | "publicUrl"
    | "db"
    | "keyring"
    | "log"
    | "bus"
    | "jobs"
    | "tasks"
    | "inFlight"
    | "concurrency"
    | "metrics"
    | "serverId"
  > {
  registry: ProviderRegistry;
  runtime: Runtime;
  toolsets: Toolsets;
  calls: Pick<Calls, "callInScene" | "cancelChatCalls">;
}
