import { ArrowUp, AtSign, ImagePlus, Square } from "lucide-react";
import {
  type KeyboardEvent,
  type ReactNode,
  useEffect,
  useLayoutEffect,
  useRef,
  useState,
} from "react";
import { flushSync } from "react-dom";
import type { BrowseItem } from "../api/contract";
import { Picker } from "../assets/picker/picker";
import { pinItem } from "../assets/picker/pin-sheet";
import { useHere } from "../shell/scene";
import { ActionButton, Button } from "../ui/button";
import { Problem } from "../ui/states";
import { useAction } from "../ui/use-action";
import { Attachments } from "./attachments";
import { type Attached, type Draft, useDraft, without } from "./draft";
import { completed, type Mention, mentionAt } from "./mention";
import { useMentions } from "./use-mentions";

interface ComposerProps {
  /** The storage key of the draft. */
  name: string;
  /** The button that chooses the model. */
  model: ReactNode;
  /** The draft is cleared only if this returns true. */
  send(draft: Draft): Promise<boolean>;
  /** Set only while a run is in progress. */
  stop?(): Promise<unknown>;
}

const IMAGE_TYPES = "image/png,image/jpeg,image/webp,image/gif";

/** A touch keyboard has no Shift-Enter, and covers half of the screen when it opens. */
function isTouch(): boolean {
  return matchMedia("(pointer: coarse)").matches;
}

export function Composer({ name, model, send, stop }: ComposerProps): ReactNode {
  const sceneId = useHere().scene.id;
  const { act } = useAction();
  const field = useRef<HTMLTextAreaElement>(null);
  const files = useRef<HTMLInputElement>(null);

  const [draft, change] = useDraft(name);
  const [mention, setMention] = useState<Mention>();
  const [pickingFor, setPickingFor] = useState<Mention>();
  const [isSending, setSending] = useState(false);
  const [error, setError] = useState<unknown>();

  const isSendable = draft.text.trim() !== "" || draft.images.length > 0;

  const mentions = useMentions(mention, {
    onChoose: (asset) => mention && attach(asset, mention),
    onBrowse: () => setPickingFor(mention),
    onDismiss: () => setMention(undefined),
  });

  useEffect(() => {
    if (!isTouch()) field.current?.focus();
  }, []);

  // The field is as tall as its text.
  useLayoutEffect(() => {
    if (!field.current) return;

    field.current.style.height = "auto";
    if (draft.text) field.current.style.height = `${field.current.scrollHeight}px`;
  }, [draft.text]);

  function write(text: string, caret: number): void {
    flushSync(() => change(() => ({ text })));
    field.current?.focus();
    field.current?.setSelectionRange(caret, caret);
    setMention(mentionAt(text, caret));
  }

  function beginMention(): void {
    const caret = field.current?.selectionEnd ?? 0;
    const head = `${draft.text.slice(0, caret).replace(/\S$/, "$& ")}@`;

    write(head + draft.text.slice(caret), head.length);
  }

  function attach({ id, name, provider }: Attached, at: Mention): void {
    const { text, caret } = completed(draft.text, at, name);

    change(({ assets }) => ({
      assets: [...assets.filter((asset) => asset.id !== id), { id, name, provider }],
    }));
    write(text, caret);
  }

  /** Only what is pinned can be attached. */
  async function attachPicked(item: BrowseItem, at: Mention): Promise<void> {
    const id = item.assetId ?? (await pinItem(sceneId, item)).id;

    setPickingFor(undefined);
    attach({ id, name: item.name, provider: item.type.split("/")[0] }, at);
  }

  function addImages(given: FileList | null): void {
    const added = [...(given ?? [])];

    if (added.length > 0) change(({ images }) => ({ images: [...images, ...added] }));
  }

  async function submit(): Promise<void> {
    if (!isSendable || isSending) return;

    setSending(true);
    setMention(undefined);
    setError(undefined);

    try {
      if (await send(draft)) change(without(draft));
    } catch (failure) {
      setError(failure);
    }

    setSending(false);
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (event.nativeEvent.isComposing) return;

    if (mentions.takeKey(event)) event.preventDefault();
    else if (event.key === "Enter" && !event.shiftKey && !isTouch()) {
      event.preventDefault();
      void submit();
    }
  }

  return (
    <div className="composer-area stack">
      <Problem error={error} retry={submit} />

      <div className="composer">
        {mentions.list}
        <Attachments draft={draft} change={change} />

        <textarea
          ref={field}
          rows={1}
          aria-label="Your message"
          aria-autocomplete="list"
          placeholder={stop ? "Write the next message" : "Write a message, or @ for an asset"}
          value={draft.text}
          onChange={({ target: { value, selectionEnd } }) => {
            change(() => ({ text: value }));
            setMention(mentionAt(value, selectionEnd));
          }}
          onSelect={({ currentTarget: { value, selectionEnd } }) =>
            setMention((open) => open && mentionAt(value, selectionEnd))
          }
          onBlur={() => setMention(undefined)}
          onKeyDown={onKeyDown}
          onPaste={({ clipboardData }) => {
            // Copied text may come with an image of itself, which should not be attached.
            if (!clipboardData.types.includes("text/plain")) addImages(clipboardData.files);
          }}
          {...mentions.attributes}
        />

        <div className="composer-tools">
          <Button kind="plain" icon={AtSign} label="Attach an asset" onClick={beginMention} />
          <Button
            kind="plain"
            icon={ImagePlus}
            label="Attach an image"
            onClick={() => files.current?.click()}
          />
          {model}
          {stop && <ActionButton icon={Square} label="Stop" run={stop} />}
          {(!stop || isSendable) && (
            <Button
              kind="primary"
              icon={ArrowUp}
              label="Send"
              disabled={!isSendable}
              isBusy={isSending}
              onClick={submit}
            />
          )}
        </div>

        <input
          ref={files}
          type="file"
          accept={IMAGE_TYPES}
          multiple
          hidden
          onChange={({ target }) => {
            addImages(target.files);
            target.value = "";
          }}
        />
      </div>

      {pickingFor && (
        <Picker
          title="Pin and attach"
          onChoose={(item) => act(() => attachPicked(item, pickingFor))}
          onClose={() => setPickingFor(undefined)}
        />
      )}
    </div>
  );
}
