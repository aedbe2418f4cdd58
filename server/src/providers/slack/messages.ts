/** Messages as a model should see them: with names, times and plain text. */

import type { ToolContext } from "patchbay";
import { z } from "zod";
import type { SlackClient } from "./client";
import type { Message } from "./replies";
import { mentionsIn, readableText } from "./text";

/** It looks like a number, but as one it would lose digits. */
export const ts = z
  .string()
  .regex(/^\d+\.\d+$/, "must be a message's ts, such as 1767225600.000100")
  .meta({ examples: ["1767225600.000100"] });

export interface ShownMessage {
  ts: string;
  time: string | null;
  from?: string;
  userId?: string;
  text: string;
  kind?: string;
  threadTs?: string;
  replyCount?: number;
  reactions?: Record<string, number>;
  files?: Message["files"];
}

export async function showMessages(
  { client, http }: ToolContext<SlackClient>,
  messages: Message[],
): Promise<ShownMessage[]> {
  const authors = messages.flatMap(({ user }) => user ?? []);
  const mentioned = messages.flatMap((message) => mentionsIn(textOf(message)));
  const names = await client.namesOf(http, [...authors, ...mentioned]);

  return messages.map((message) => ({
    ts: message.ts,
    time: new Date(Number.parseInt(message.ts, 10) * 1000).toJSON(),
    from: names.get(message.user ?? "") ?? message.username ?? message.bot_profile?.name,
    userId: message.user,
    text: readableText(textOf(message), names),
    kind: message.subtype,
    threadTs: message.thread_ts,
    replyCount: message.reply_count,
    reactions:
      message.reactions &&
      Object.fromEntries(message.reactions.map(({ name, count }) => [name, count])),
    files: message.files,
  }));
}

/** Apps often put what they have to say in blocks or attachments, and little or nothing in `text`. */
function textOf({ text, blocks, attachments }: Message): string {
  const parts = [
    text,
    ...(blocks ?? []).map((block) => block.text?.text),
    ...(attachments ?? []).flatMap((each) => [each.title, each.text ?? each.fallback]),
  ];

  return [...new Set(parts)].filter(Boolean).join("\n");
}
