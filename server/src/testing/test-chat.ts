/** Runs one prompt in a chat to its end, approving what it asks to do. */
import type { ErrorBody } from "../lib/errors";
import type { JsonObject } from "../lib/json";
import type { TestCall, TestScene } from "./test-scene";
import type { TestServer } from "./test-server";

export interface ChatModel {
  /** `provider/model`. */
  name: string;
  /** For the form of that provider's account. */
  fields: JsonObject;
}

interface Chat {
  status: "idle" | "running" | "waiting";
  messages: { parts: { error?: ErrorBody }[] }[];
}

const POLL_MS = 20;

/** The real model that the environment names, if it has a key for one. */
export function realModel(): ChatModel | undefined {
  const { PATCHBAY_TEST_MODEL, PATCHBAY_TEST_MODEL_KEY, PATCHBAY_TEST_MODEL_URL } = process.env;
  if (!PATCHBAY_TEST_MODEL_KEY) return undefined;

  if (!PATCHBAY_TEST_MODEL?.includes("/"))
    throw new Error("PATCHBAY_TEST_MODEL_KEY needs PATCHBAY_TEST_MODEL too, as provider/model.");

  return {
    name: PATCHBAY_TEST_MODEL,
    fields: { api_key: PATCHBAY_TEST_MODEL_KEY, base_url: PATCHBAY_TEST_MODEL_URL },
  };
}

/** Returns the calls that the chat made, oldest first. */
export async function runChat(
  { request }: TestServer,
  scene: TestScene,
  model: ChatModel,
  prompt: string,
): Promise<TestCall[]> {
  const { accountId } = await request<{ accountId: string }>(
    "POST",
    `/api/providers/${model.name.split("/")[0]}/crud`,
    { sceneId: scene.id, type: "account", action: "create", fields: model.fields },
  );

  const { id } = await request<{ id: string }>("POST", `/api/scenes/${scene.id}/chats`, {
    model: model.name,
    accountId,
  });
  await request("POST", `/api/chats/${id}/messages`, { text: prompt });

  while (true) {
    const { status, messages } = await request<Chat>("GET", `/api/chats/${id}`);
    const calls = await scene.calls();

    const error = messages.flatMap(({ parts }) => parts).find((part) => part.error)?.error;
    if (error) throw new Error(`The chat failed: ${error.message}`);
    if (status === "idle") return calls.reverse();

    // A question needs a person, and by then the tool has been reached.
    if (calls.some((call) => call.status === "awaiting_input")) return calls.reverse();

    for (const call of calls.filter((each) => each.status === "awaiting_approval"))
      await request("POST", `/api/calls/${call.id}/approval`, { decision: "approve" });

    await Bun.sleep(POLL_MS);
  }
}
