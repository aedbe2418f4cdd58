import { Topic } from "../platform/bus/bus";

/** A chat has new events. */
export const CHAT_EVENT = new Topic("chat.event");

/** This server has queued a chat's run. Delivered locally only. */
export const CHAT_QUEUED = new Topic("chat.queued");

/** A chat was stopped or deleted. */
export const CHAT_STOPPED = new Topic("chat.stopped");

/** One of a chat's calls no longer waits for a person. */
export const CHAT_UNBLOCKED = new Topic("chat.unblocked");
