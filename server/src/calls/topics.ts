import { Topic } from "../platform/bus/bus";

/** A call has a new status. */
export const CALL_CHANGED = new Topic("call.changed");

/** The server that runs the call must abort it. */
export const CALL_CANCELLED = new Topic("call.cancelled");
