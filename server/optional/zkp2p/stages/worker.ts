/** Every pattern and selector runs here, off the server's thread, where it can be stopped. */
import { type ErrorBody, type Finding, messageOf, PatchbayError } from "patchbay";
import { type Stage, StageFailure } from "../stage-failure";
import { checkReply } from "./check-reply";
import { captureInHar } from "./har";
import { listTransactions, readMetadata } from "./list";
import { findCapture, matchKindOf } from "./match-request";
import { takeParams } from "./params";

declare const self: Worker;

const WORK = {
  matchKindOf,
  findCapture,
  captureInHar,
  listTransactions,
  readMetadata,
  takeParams,
  checkReply,
};

export type Work = typeof WORK;

export type WorkReply =
  | { value: unknown }
  | { stage: Stage; finding: Finding }
  | { error: ErrorBody }
  | { crash: string };

function answer(name: keyof Work, args: unknown[]): WorkReply {
  try {
    return { value: Reflect.apply(WORK[name], undefined, args) };
  } catch (thrown) {
    if (thrown instanceof StageFailure) return { stage: thrown.stage, finding: thrown.finding };

    return thrown instanceof PatchbayError
      ? { error: thrown.toJSON() }
      : { crash: messageOf(thrown) };
  }
}

self.onmessage = ({ data }: MessageEvent<[keyof Work, unknown[]]>): void =>
  self.postMessage(answer(...data));
