/**
 * A vendor that refuses something in a chat, such as an image or a text that its filter stops, would
 * refuse every later request too. So that part is replaced by a note, for that model alone.
 */
import type { MessagePart, MessageRow, Withheld } from "../../platform/db/schema/chats";
import { replaceImages } from "../store/history";

const NO_IMAGE = {
  type: "text",
  text: "[An image was left out: the model did not take it.]",
} as const;
const NO_CONTENT = "[Left out: the model's vendor refused this turn.]";

/** What to try after a refusal, the smallest loss first. Each includes what is withheld already. */
export function fallbacksFor(history: MessageRow[], already: Withheld): Withheld[] {
  const images = positionsOf(history.filter(hasImage)).filter(
    (position) => !already.images.includes(position),
  );
  const content = positionsOf(refusedTurns(history)).filter(
    (position) => !already.content.includes(position),
  );

  const withImages = { images: [...already.images, ...images] };
  const withContent = { content: [...already.content, ...content] };

  return [
    ...(content.length > 0 ? [{ ...already, ...withContent }] : []),
    ...(images.length > 0 ? [{ ...already, ...withImages }] : []),
    ...(images.length > 0 && content.length > 0 ? [{ ...withImages, ...withContent }] : []),
  ];
}

export function withhold(history: MessageRow[], { images, content }: Withheld): MessageRow[] {
  return history.map((message) => {
    const { position, parts } = message;
    if (content.includes(position ?? 0)) return { ...message, parts: withoutContent(message) };

    return images.includes(position ?? 0)
      ? { ...message, parts: replaceImages(parts, () => NO_IMAGE) }
      : message;
  });
}

/** The notices to show once withholding has made a request succeed. */
export function describeWithheld(before: Withheld, after: Withheld): string[] {
  return [
    after.images.length > before.images.length &&
      "The model did not take the images so far, and answered without them.",
    after.content.length > before.content.length &&
      "The model's vendor refused an earlier turn, so that is no longer sent.",
  ].filter((line) => line !== false);
}

/** The user and tool messages of the turns that ended in a refusal, excluding the current turn. */
function refusedTurns(history: MessageRow[]): MessageRow[] {
  return history.flatMap(({ parts }, end) => {
    const wasRefused = parts.some(
      (part) => part.type === "error" && part.error.code === "service_refused",
    );
    if (!wasRefused) return [];

    const start = history.findLastIndex(({ role }, index) => role === "user" && index < end);

    return history.slice(start, end).filter(({ role }) => role !== "assistant");
  });
}

/** A result still says whether its call worked, so that a write is not made again. */
function withoutContent({ role, parts }: MessageRow): MessagePart[] {
  if (role === "user") return [{ type: "text", text: NO_CONTENT }];

  return parts.map((part) => {
    if (part.type !== "tool_result") return part;

    const outcome = part.result.isError
      ? "The call ended in an error, and may have had an effect."
      : "The call succeeded.";

    return {
      ...part,
      result: { ...part.result, content: [{ type: "text", text: `${outcome} ${NO_CONTENT}` }] },
    };
  });
}

function hasImage({ parts }: MessageRow): boolean {
  return parts.some(
    (part) =>
      part.type === "image" ||
      (part.type === "tool_result" && part.result.content.some(({ type }) => type === "image")),
  );
}

function positionsOf(messages: MessageRow[]): number[] {
  return messages.flatMap(({ position }) => position ?? []);
}
