import { useQueryClient } from "@tanstack/react-query";
import { ArrowDown, LoaderCircle, MessageCircleOff } from "lucide-react";
import { type ReactNode, useEffect, useState } from "react";
import { readAgain } from "../api/cache";
import { api, hasCode } from "../api/client";
import type { Chat } from "../api/contract";
import { useApi } from "../api/queries";
import { useHere } from "../shell/scene";
import { Button, LinkButton } from "../ui/button";
import { Empty, Loaded, Problem } from "../ui/states";
import { useAction } from "../ui/use-action";
import { ChatMenu, titleOf } from "./chat-menu";
import { Composer } from "./composer";
import { type Draft, sendDraft } from "./draft";
import { Earlier } from "./earlier";
import { EntryView } from "./entry";
import { ModelButton, ModelSheet } from "./model-sheet";
import { type ModelChoice, rememberModel } from "./models";
import { Pane } from "./pane";
import { usageOf } from "./transcript";
import { useFollowEnd } from "./use-follow-end";
import { CHAT_PAGE, useTranscript } from "./use-transcript";

export function OpenChat({ id }: { id: string }): ReactNode {
  const { scene, scenes, enter } = useHere();

  // Fetched once when the chat is opened. Its event stream keeps it current.
  const query = useApi("getChat", { id, query: CHAT_PAGE }, { gcTime: 0, staleTime: "static" });

  const home = scenes.find((each) => each.id === query.data?.sceneId)?.id ?? scene.id;
  useEffect(() => {
    if (home !== scene.id) enter(home);
  }, [home, scene.id, enter]);

  if (hasCode(query.error, "not_found")) return <Gone />;
  if (query.data && home === scene.id) return <Conversation first={query.data} />;

  return (
    <Pane title="Chat">
      <div className="chat-column">
        <Loaded query={query}>{() => null}</Loaded>
      </div>
    </Pane>
  );
}

function Conversation({ first }: { first: Chat }): ReactNode {
  const queries = useQueryClient();
  const { act } = useAction();
  const { transcript, read, isConnected, refusal } = useTranscript(first);
  const { scroller, hasLeftEnd, goToEnd } = useFollowEnd();
  const [isChoosing, setChoosing] = useState(false);

  const { chat, entries, queued } = transcript;
  const { id, title, status } = chat;

  // The list has no stream of its own.
  useEffect(() => void readAgain(queries, "listChats"), [queries, title, status, refusal]);

  if (hasCode(refusal, "not_found")) return <Gone />;

  async function send(draft: Draft): Promise<boolean> {
    await sendDraft(id, draft);
    goToEnd();

    return true;
  }

  async function changeModel(choice: ModelChoice): Promise<void> {
    await api("updateChat", { id, body: choice });

    rememberModel(chat.sceneId, choice);
    setChoosing(false);
  }

  return (
    <Pane
      title={titleOf(chat)}
      actions={
        <ChatMenu chat={{ ...chat, usage: usageOf(transcript, read) }} label="More for this chat" />
      }
    >
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, and a keyboard must be able to. */}
      <div ref={scroller} className="chat-scroller" role="log" aria-label="Messages" tabIndex={0}>
        <div className="chat-column">
          <Earlier key={read.nextCursor} chatId={id} from={read.nextCursor} scroller={scroller} />

          {entries.map((entry) => (
            <EntryView key={entry.id} chatId={id} entry={entry} />
          ))}

          {(status === "running" || !isConnected) && !refusal && (
            <p className="working quiet">
              <LoaderCircle className="spin" />
              {isConnected ? "Working…" : "Reconnecting…"}
            </p>
          )}

          {queued.map((message) => (
            <EntryView key={message.id} chatId={id} entry={message} isQueued />
          ))}
          <Problem error={refusal} />
        </div>
      </div>

      <div className="to-end">
        {hasLeftEnd && <Button icon={ArrowDown} label="Scroll to bottom" onClick={goToEnd} />}
      </div>

      <Composer
        name={id}
        model={<ModelButton model={chat.model} onClick={() => setChoosing(true)} />}
        send={send}
        stop={status === "idle" ? undefined : () => api("stopChat", { id })}
      />

      {isChoosing && (
        <ModelSheet
          current={chat}
          onChoose={(choice) => act(() => changeModel(choice))}
          onClose={() => setChoosing(false)}
        />
      )}
    </Pane>
  );
}

function Gone(): ReactNode {
  return (
    <Pane title="Not found">
      <Empty
        icon={MessageCircleOff}
        title="Chat not found"
        text="It may have been deleted, or belong to another organisation."
      >
        <LinkButton href="/chat/new">Start a chat</LinkButton>
      </Empty>
    </Pane>
  );
}
