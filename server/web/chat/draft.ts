/** An unsent message. Its text and assets survive a reload. */
import { useEffect, useState } from "react";
import { api } from "../api/client";
import type { Asset } from "../api/contract";

export type Attached = Pick<Asset, "id" | "name" | "provider">;

export interface Draft {
  text: string;
  assets: Attached[];
  images: File[];
  /** The idempotency key. It changes on each edit, so resending a draft cannot make two messages. */
  key: string;
}

export type DraftChange = (before: Draft) => Partial<Draft>;

const BLANK = { text: "", assets: [], images: [] };

export function useDraft(name: string): [Draft, (change: DraftChange) => void] {
  const [draft, setDraft] = useState<Draft>(() => ({
    ...BLANK,
    key: newKey(),
    ...JSON.parse(sessionStorage.getItem(storageKey(name)) ?? "{}"),
  }));

  useEffect(() => {
    const { text, assets, images, key } = draft;

    // Images do not survive a reload, and the message without them needs a new idempotency key.
    const kept = images.length > 0 ? { text, assets } : { text, assets, key };

    if (text || assets.length > 0) sessionStorage.setItem(storageKey(name), JSON.stringify(kept));
    else forgetDraft(name);
  }, [name, draft]);

  return [draft, (change) => setDraft((now) => ({ ...now, ...change(now), key: newKey() }))];
}

export function forgetDraft(name: string): void {
  sessionStorage.removeItem(storageKey(name));
}

/** Keeps whatever was added while the message was being sent. */
export function without(sent: Draft): DraftChange {
  return ({ text, assets, images }) => ({
    text: text.startsWith(sent.text) ? text.slice(sent.text.length) : text,
    assets: assets.filter((asset) => !sent.assets.includes(asset)),
    images: images.filter((image) => !sent.images.includes(image)),
  });
}

/** A second upload would get another id, and so make a resent message a different one. */
const uploads = new WeakMap<File, { chatId: string; id: string }>();

export async function sendDraft(
  chatId: string,
  { text, assets, images, key }: Draft,
): Promise<void> {
  const imageIds = await Promise.all(images.map((image) => upload(chatId, image)));

  await api(
    "sendMessage",
    { id: chatId, body: { text: text.trim(), assetIds: assets.map(({ id }) => id), imageIds } },
    { headers: { "Idempotency-Key": key } },
  );
}

async function upload(chatId: string, image: File): Promise<string> {
  const earlier = uploads.get(image);
  if (earlier?.chatId === chatId) return earlier.id;

  const { id } = await api("uploadChatImage", { id: chatId, body: image });
  uploads.set(image, { chatId, id });

  return id;
}

function storageKey(name: string): string {
  return `patchbay.draft.${name}`;
}

/** `randomUUID` is missing from a page that is served over plain HTTP. */
function newKey(): string {
  return crypto.getRandomValues(new Uint32Array(4)).join("-");
}
