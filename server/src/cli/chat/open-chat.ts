import type { ChatView } from "../../chat/chats";
import type { Scene } from "../../identity/scene-store";
import { notFound, PatchbayError } from "../../lib/errors";
import { choose } from "./choose";
import type { ChatOptions, Client } from "./context";
import { chooseModel } from "./models";

/** The chat that the options name, or a new one. */
export async function openChat(client: Client, options: ChatOptions): Promise<ChatView> {
  const { api } = client;

  if (!options.chat) {
    const sceneId = await chooseScene(client, options.scene);
    const body = await chooseModel(client, sceneId, options);

    return api.send("POST", `/api/scenes/${sceneId}/chats`, { body });
  }

  const chat = await api.send<ChatView>("GET", `/api/chats/${encodeURIComponent(options.chat)}`);
  if (!options.model && !options.account) return chat;

  const { model = chat.model, account } = options;
  const body = await chooseModel(client, chat.sceneId, { model, account });
  await api.send("PATCH", `/api/chats/${chat.id}`, { body });

  return { ...chat, ...body };
}

async function chooseScene(client: Client, wanted: string | undefined): Promise<string> {
  const scenes = await client.api.list<Scene>("/api/scenes");

  if (scenes.length === 0) {
    throw new PatchbayError("not_found", "You have no scene to chat in.", {
      suggestion: `Create one at ${client.api.url}.`,
    });
  }

  const choices = scenes
    .filter(({ id, name }) => !wanted || wanted === id || wanted === name)
    .map(({ id, name }) => ({ label: `${name} (${id})`, value: id }));

  if (wanted && choices.length === 0) {
    throw notFound("scene", wanted, "Leave out --scene to choose from a list.");
  }

  return choose(client, "scene", choices);
}
