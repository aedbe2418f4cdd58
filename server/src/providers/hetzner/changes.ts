/** Hetzner answers a change at once, with actions that may still be running. */
import { messageOf, poll, type ToolContext } from "patchbay";
import type { Action } from "./replies";
import { getAction } from "./requests";

const LONGEST_WAIT_MS = 240_000;

/** The flags of a tool that waits for its change. Its timeout is the wait plus a minute. */
export const WAITS = { timeoutMs: LONGEST_WAIT_MS + 60_000 };

export interface Change {
  status: "success" | "running" | "error";
  actionId?: number;
  error?: string;
  nextStep?: string;
  waitError?: string;
}

/** It never throws, since the change has been made and its id must reach the caller. */
export async function waitFor(
  { http, progress }: ToolContext,
  started: (Action | undefined)[],
): Promise<Change> {
  let actions = started.filter((action) => action !== undefined);
  let waitError: string | undefined;
  let lastLine = "";

  async function refresh(): Promise<Action[]> {
    actions = await Promise.all(
      actions.map((action) => (isRunning(action) ? getAction(http, action.id) : action)),
    );

    return actions;
  }

  function report(): void {
    const action = actions.find(isRunning);
    const line = action ? `${action.command} (action ${action.id}): ${action.progress}%\n` : "";

    if (line !== lastLine) progress(line);
    lastLine = line;
  }

  await poll(refresh, {
    first: actions,
    isDone: (now) => now.some(hasFailed) || !now.some(isRunning),
    timeoutMs: LONGEST_WAIT_MS,
    onWait: report,
  }).catch((thrown: unknown) => {
    waitError = messageOf(thrown);
  });

  return changeOf(actions, waitError);
}

/** A tool's result. A failed action is an error whose outcome is known, so it is not thrown. */
export function resultOf(change: Change, details: object = {}): object {
  const result = { ...change, ...details };

  return change.status === "error"
    ? { content: [{ type: "text", text: JSON.stringify(result) }], isError: true }
    : result;
}

/** What a result says of a root password. A model sees one only when the call asked for it. */
export function passwordDetails(password: string | null | undefined, reveal: boolean): object {
  if (!password) return {};

  return reveal
    ? { rootPassword: password }
    : {
        rootPasswordNote:
          "Hetzner set a root password, which was discarded. A person can set a new one in the Hetzner Console, under Rescue.",
      };
}

function changeOf(actions: Action[], waitError: string | undefined): Change {
  const failed = actions.find(hasFailed);
  if (failed)
    return { status: "error", actionId: failed.id, error: `${failed.command}: ${failed.error}` };

  const running = actions.find(isRunning);
  if (!running) return { status: "success", actionId: actions.at(0)?.id };

  return {
    status: "running",
    actionId: running.id,
    nextStep: `${running.command} goes on. Do not repeat the call: follow it with hetzner_get_action and waitSeconds.`,
    waitError,
  };
}

function isRunning({ status }: Action): boolean {
  return status === "running";
}

function hasFailed({ status }: Action): boolean {
  return status === "error";
}
