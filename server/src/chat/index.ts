/** Chats: their messages and events, the runs that answer them, and what a model is sent. */

import { type Bound, bindAll } from "../platform/bind";
import { HOUR_MS } from "../platform/jobs";
import { createChat, deleteChat, getChat, listChats, updateChat } from "./chats";
import type { ChatContext } from "./context";
import { followChat } from "./follow";
import { startChatWorker } from "./run/worker";
import { deleteOldEvents } from "./store/event-retention";
import { addImage, getImage } from "./store/images";
import { postMessage, stopChat } from "./turns";

const API = {
  addImage,
  createChat,
  deleteChat,
  followChat,
  getChat,
  getImage,
  listChats,
  postMessage,
  stopChat,
  updateChat,
};

export type Chats = Bound<typeof API>;

export async function startChats(app: ChatContext): Promise<Chats> {
  if (app.jobs.isWorker) await startChatWorker(app);

  app.jobs.every("remove old chat events", HOUR_MS, () => deleteOldEvents(app));

  return bindAll(app, API);
}
