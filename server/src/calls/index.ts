/** Calls: the one call path (`call-tool.ts`), its log, approvals and questions. */

import { type Bound, bindAll } from "../platform/bind";
import { HOUR_MS } from "../platform/jobs";
import { heartbeatMs } from "../platform/lifecycle/presence";
import type { Platform } from "../platform/platform";
import { decideCall } from "./approvals";
import { deleteAsset, readContent, runAction } from "./asset-calls";
import { callInScene, callTool } from "./call-tool";
import { cancelCall, cancelChatCalls } from "./cancel";
import type { CallsContext } from "./context";
import { LiveScreens } from "./live-screens";
import { CallStore } from "./log/call-store";
import { getCall, listCalls, openCall } from "./log/read";
import { deleteOldCalls } from "./log/retention";
import { getCallStats } from "./log/stats";
import { answerCall } from "./questions";
import { endAbandonedCalls, reconcileOwnCalls } from "./recovery";
import { loadOutput, readOutput } from "./results/output";
import { getScreenshot, useScreen } from "./screens";
import { awaitCall, issueTicket, openTicket, pageOfCall, redeemTicket } from "./tickets";

const API = {
  answerCall,
  awaitCall,
  callInScene,
  callTool,
  cancelCall,
  cancelChatCalls,
  decideCall,
  deleteAsset,
  getCall,
  getCallStats,
  getScreenshot,
  issueTicket,
  listCalls,
  loadOutput,
  openCall,
  openTicket,
  pageOfCall,
  readContent,
  readOutput,
  redeemTicket,
  runAction,
  useScreen,
};

export type Calls = Bound<typeof API>;

export async function startCalls(
  deps: Omit<CallsContext, "store" | "screens"> & Pick<Platform, "jobs">,
): Promise<Calls> {
  const store = new CallStore(deps, deps.observer.changed);
  const app: CallsContext = { ...deps, store, screens: new LiveScreens(deps) };
  const sweepMs = heartbeatMs(app.config.limits);

  // Before the first request, so that a restart never shows a call of the last process as running.
  await app.tasks.run("end abandoned calls", () => endAbandonedCalls(app));

  deps.jobs.every("end abandoned calls", sweepMs, () => endAbandonedCalls(app));
  deps.jobs.every("remove old calls", HOUR_MS, () => deleteOldCalls(app));
  void app.tasks.repeat("reconcile this server's calls", sweepMs, () => reconcileOwnCalls(app));

  return bindAll(app, API);
}
