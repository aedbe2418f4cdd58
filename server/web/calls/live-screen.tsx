import { ArrowLeft, LoaderCircle, Monitor, Shrink } from "lucide-react";
import {
  type FormEvent,
  type KeyboardEvent,
  type ReactNode,
  useEffect,
  useRef,
  useState,
} from "react";
import type { ScreenFrame, ScreenInput } from "../api/contract";
import { Button } from "../ui/button";
import { Problem } from "../ui/states";
import { ScreenPicture } from "./screen-picture";
import { useScreen } from "./use-screen";

type Key = Extract<ScreenInput, { type: "key" }>["key"];

/** Keys forwarded to the page. Tab is one, so Escape is kept for leaving the field. */
const KEYS: Key[] = [
  "Enter",
  "Tab",
  "Shift+Tab",
  "Backspace",
  "Delete",
  "ArrowUp",
  "ArrowDown",
  "ArrowLeft",
  "ArrowRight",
  "Home",
  "End",
  "PageUp",
  "PageDown",
  "Control+a",
];

const DESKTOP = { width: 1280, height: 800 };

/** Sites are not designed for narrower viewports. */
const NARROWEST = 360;

/** The page of a call that waits for a person. It takes this card's size, so that it is legible on a phone. */
export function LiveScreen({ callId }: { callId: string }): ReactNode {
  const { frame, problem, send } = useScreen(callId);
  const [isWide, setWide] = useState(false);
  const box = useRef<HTMLDivElement>(null);
  const keys = useRef<HTMLInputElement>(null);

  useEffect(() => {
    const width = Math.min(Math.max(box.current?.clientWidth ?? 0, NARROWEST), DESKTOP.width);
    const height = Math.min(Math.max(Math.round(innerHeight * 0.55), NARROWEST), DESKTOP.height);

    send({ type: "resize", ...(isWide ? DESKTOP : { width, height }) });
  }, [isWide, send]);

  function type({ currentTarget: field, nativeEvent }: FormEvent<HTMLInputElement>): void {
    if (nativeEvent instanceof InputEvent && nativeEvent.isComposing) return;

    if (field.value) send({ type: "text", text: field.value });
    field.value = "";
  }

  function pressKey(event: KeyboardEvent<HTMLInputElement>): void {
    if (event.nativeEvent.isComposing) return;

    if (event.key === "Escape") {
      event.stopPropagation();
      box.current
        ?.closest("section")
        ?.querySelector<HTMLElement>(".screen ~ * :is(button, input, a)")
        ?.focus();
    }

    const modifier = event.ctrlKey || event.metaKey ? "Control+" : event.shiftKey ? "Shift+" : "";
    const key = KEYS.find((each) => each === modifier + event.key);
    if (!key) return;

    event.preventDefault();
    send({ type: "key", key });
  }

  return (
    <div className="screen" ref={box}>
      <div className="line screen-bar">
        <Button
          kind="plain"
          small
          icon={ArrowLeft}
          label="Go back a page"
          onClick={() => send({ type: "back" })}
        />
        <span className="grow one-line quiet">{frame?.location}</span>
        <Button
          kind="plain"
          small
          icon={isWide ? Shrink : Monitor}
          label={isWide ? "Fit the page to this card" : "Show the page as on a desktop"}
          onClick={() => setWide(!isWide)}
        />
      </div>

      {frame?.image ? (
        <ScreenPicture
          frame={frame}
          send={send}
          onMouseClick={() => keys.current?.focus({ preventScroll: true })}
        />
      ) : (
        !problem && (
          <p className="screen-wait quiet" role="status">
            <LoaderCircle className="spin" /> Getting the page…
          </p>
        )
      )}

      <div className="screen-controls">
        <Problem error={problem} />
        {frame && <PageControls frame={frame} send={send} />}
        <input
          ref={keys}
          className="input"
          aria-label="Type into the page. Escape leaves this field"
          placeholder="Type into the page"
          autoComplete="off"
          autoCapitalize="off"
          autoCorrect="off"
          spellCheck={false}
          onInput={type}
          onCompositionEnd={type}
          onKeyDown={pressKey}
        />
      </div>
    </div>
  );
}

/** Dialogs and drop-downs, which a browser draws outside the page and so outside the screenshot. */
function PageControls({
  frame: { dialog, options },
  send,
}: {
  frame: ScreenFrame;
  send(input: ScreenInput): void;
}): ReactNode {
  if (dialog !== undefined) {
    return (
      <div className="stack" role="alert">
        <p className="asked">The page says: {dialog}</p>
        <div className="answers">
          <Button onClick={() => send({ type: "dialog", accept: false })}>Cancel</Button>
          <Button onClick={() => send({ type: "dialog", accept: true })}>OK</Button>
        </div>
      </div>
    );
  }

  return (
    options && (
      <select
        className="input"
        aria-label="Options in the page's list"
        value={options.findIndex(({ isSelected }) => isSelected)}
        onChange={({ target }) => send({ type: "choose", index: Number(target.value) })}
      >
        {[...options.entries()].map(([index, { label }]) => (
          <option key={index} value={index}>
            {label}
          </option>
        ))}
      </select>
    )
  );
}
