import { type ReactNode, type RefObject, useState } from "react";
import { flushSync } from "react-dom";
import { api } from "../api/client";
import { Button } from "../ui/button";
import { useAction } from "../ui/use-action";
import { EntryView } from "./entry";
import { type Entry, transcriptOf } from "./transcript";
import { CHAT_PAGE } from "./use-transcript";

interface Props {
  chatId: string;
  /** The cursor of the page that the chat was opened on. */
  from?: string;
  scroller: RefObject<HTMLElement | null>;
}

/** Older turns, fetched on request. They have ended, so no event changes them. */
export function Earlier({ chatId, from, scroller }: Props): ReactNode {
  const { act, isPending } = useAction();
  const [cursor, setCursor] = useState(from);
  const [entries, setEntries] = useState<Entry[]>([]);

  async function readEarlier(): Promise<void> {
    const page = await api("getChat", { id: chatId, query: { ...CHAT_PAGE, cursor } });
    const element = scroller.current;
    if (!element) return;

    // Keeps the scroll position, since not every browser has scroll anchoring.
    const fromEnd = element.scrollHeight - element.scrollTop;

    flushSync(() => {
      setEntries([...transcriptOf({ ...page, waitingCalls: [] }).entries, ...entries]);
      setCursor(page.nextCursor);
    });

    element.scrollTop = element.scrollHeight - fromEnd;
  }

  return (
    <>
      {cursor && (
        <Button kind="plain" small isBusy={isPending} onClick={() => act(readEarlier)}>
          Show earlier messages
        </Button>
      )}

      {entries.map((entry) => (
        <EntryView key={entry.id} chatId={chatId} entry={entry} />
      ))}
    </>
  );
}
