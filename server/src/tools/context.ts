import type { Redactor } from "../accounts/redactor";
import type { AssetsContext } from "../assets/context";
import type { CallRow } from "../platform/schema/calls";
import type { ReadLog } from "./call/read-log";
import type { Screens } from "./screens";
import type { ToolsetCache } from "./toolset-cache";

/** Takes a tool's progress, in which a secret may be split between two pieces. */
export interface ProgressSink {
  add(text: string): void;
  close(): Promise<void>;
}

/** Tells a chat about its calls, wherever they run: an approved one runs apart from the chat's run. */
export interface CallObserver {
  /** Never rejects. */
  changed(call: CallRow): Promise<void>;
  /** Gives nothing when nobody watches this call. */
  progressOf(call: CallRow, redactor: Redactor): ProgressSink | undefined;
}

export interface ToolsContext extends AssetsContext {
  callObserver: CallObserver;
  toolsets: ToolsetCache;
  readLog: ReadLog;
  screens: Screens;
}
