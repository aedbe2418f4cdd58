import type { Redactor } from "../accounts/secrets/redactor";
import type { AssetsContext } from "../assets/context";
import type { CallRow } from "../platform/db/schema/calls";
import type { ToolsetCache } from "../tools/toolset/cache";
import type { ReadLog } from "./log/write-behind";
import type { Screens } from "./screens";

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
