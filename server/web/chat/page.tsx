import { Hand, LoaderCircle, Plus } from "lucide-react";
import type { ReactNode } from "react";
import { Link, useRoute } from "wouter";
import type { ChatSummary } from "../api/contract";
import { usePages } from "../api/queries";
import { useHere } from "../shell/scene";
import { LinkButton } from "../ui/button";
import { formatAge } from "../ui/format";
import { More } from "../ui/more";
import { Loaded } from "../ui/states";
import { ChatMenu, titleOf } from "./chat-menu";
import { OpenChat } from "./conversation";
import { modelName } from "./models";
import { NewChat } from "./new-chat";

/** A wide screen has the list beside the chat. A narrow one has room for one of them. */
export default function ChatPage(): ReactNode {
  const id = useRoute("/chat/:id")[1]?.id;
  const pages = usePages("listChats", { id: useHere().scene.id });
  const chats = pages.data?.pages.flatMap(({ items }) => items);

  const hasNone = chats?.length === 0;
  const shown = id ? "chat" : hasNone ? "first" : "list";

  return (
    <div className="chats" data-shown={shown}>
      <nav className="chat-list" aria-label="Chats">
        <div className="line">
          <h2 className="grow">Chats</h2>
          <LinkButton href="/chat/new" icon={Plus}>
            New chat
          </LinkButton>
        </div>

        <Loaded query={pages}>
          {() =>
            hasNone ? (
              <p className="quiet">No chats yet.</p>
            ) : (
              <ul className="rows">
                {chats?.map((chat) => (
                  <ChatRow key={chat.id} chat={chat} isCurrent={chat.id === id} />
                ))}
              </ul>
            )
          }
        </Loaded>
        <More pages={pages} />
      </nav>

      {id && id !== "new" ? <OpenChat key={id} id={id} /> : <NewChat />}
    </div>
  );
}

function ChatRow({ chat, isCurrent }: { chat: ChatSummary; isCurrent: boolean }): ReactNode {
  return (
    <li>
      <Link href={`/chat/${chat.id}`} className="row" aria-current={isCurrent && "page"}>
        <span className="grow">
          <strong className="one-line">{titleOf(chat)}</strong>
          <span className="quiet one-line">
            {formatAge(chat.updatedAt)} · {modelName(chat.model)}
          </span>
        </span>
        {chat.status === "waiting" && <Hand className="waits" role="img" aria-label="Waiting" />}
        {chat.status === "running" && <LoaderCircle role="img" aria-label="Running" />}
      </Link>
      <ChatMenu chat={chat} label={`More for ${titleOf(chat)}`} />
    </li>
  );
}
