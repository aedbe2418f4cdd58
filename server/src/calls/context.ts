import type { Redactor } from "../accounts/secrets/redactor";
import type { Assets } from "../assets";
import type { CallRow } from "../platform/db/schema/calls";
import type { Platform } from "../platform/platform";
import type { ProviderRegistry } from "../providers/registry";
import type { Runtime } from "../runtime";
import type { Toolsets } from "../tools/toolset/toolset";
import type { LiveScreens } from "./live-screens";
import type { CallStore } from "./log/call-store";

/** Takes a tool's progress, in which a secret may be split between two pieces. */
export interface ProgressSink {
  add(text: string): void;
  close(): Promise<void>;
}

/** Tells a chat about its calls, wherever they run: an approved one runs apart from the chat's run. */
export interface CallObserver {
  /** Never rejects. */
  changed(call: CallRow): Promise<void>;
  /** Returns undefined when no chat follows this call. */
  progressOf(call: CallRow, redactor: Redactor): ProgressSink | undefined;
}

export interface CallsContext
  extends Pick<
    Platform,
    | "config"
    | "publicUrl"
    | "db"
    | "keyring"
    | "log"
    | "bus"
    | "tasks"
    | "inFlight"
    | "concurrency"
    | "metrics"
    | "serverId"
  > {
  registry: ProviderRegistry;
  runtime: Runtime;
  assets: Pick<Assets, "removeAsset" | "removeOrphan">;
  toolsets: Toolsets;
  observer: CallObserver;
  store: CallStore;
  screens: LiveScreens;
}
