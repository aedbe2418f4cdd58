import { useEffect, useRef, useState } from "react";
import { api, hasCode } from "../api/client";
import type { Chat } from "../api/contract";
import { follow } from "../api/follow";
import { useIsVisible } from "../shell/use-live-scene";
import { type Transcript, transcriptBeforeTurn, transcriptOf, withEvent } from "./transcript";

interface Followed {
  transcript: Transcript;
  /** The last page, from which the transcript has grown. */
  read: Chat;
  isConnected: boolean;
  /** The error that ended the event stream. */
  refusal?: Error;
}

export const CHAT_PAGE = { limit: 50 };

/** Keeps a chat current, from the moment at which it was read. */
export function useTranscript(chat: Chat): Followed {
  const isVisible = useIsVisible();
  const [transcript, setTranscript] = useState(() => transcriptOf(chat));
  const [isConnected, setConnected] = useState(true);
  const [refusal, setRefusal] = useState<Error>();
  const [read, setRead] = useState(chat);

  // A chat fetched in mid-run lacks the partial answer and running calls, whose events precede
  // `lastEventId`. So that turn is replayed from its events, and hidden until it has caught up.
  const [start] = useState(() => transcriptBeforeTurn(chat));
  const built = useRef(start);

  useEffect(() => {
    if (!isVisible) return;

    const leave = new AbortController();
    const { id, lastEventId: present } = read;

    // The events missed while disconnected have expired.
    async function readAfresh(): Promise<void> {
      const fresh = await api("getChat", { id, query: CHAT_PAGE });
      if (leave.signal.aborted) return;

      built.current = transcriptBeforeTurn(fresh);
      setTranscript(transcriptOf(fresh));
      setRead(fresh);
    }

    void follow(
      "followChat",
      { id },
      {
        signal: leave.signal,
        lastEventId: built.current.lastEventId,
        onConnection: setConnected,
        onRefusal(error) {
          if (hasCode(error, "expired")) readAfresh().catch(setRefusal);
          else setRefusal(error);
        },
        onEvent(event) {
          // Events in flight when the tab was hidden are sent again on the next stream.
          if (leave.signal.aborted) return;

          built.current = withEvent(built.current, event);
          if (built.current.lastEventId >= present) setTranscript(built.current);
        },
      },
    );

    return () => leave.abort();
  }, [read, isVisible]);

  return { transcript, read, isConnected, refusal };
}
