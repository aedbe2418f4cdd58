import { Gauge, Pencil, Trash2 } from "lucide-react";
import { type ReactNode, useState } from "react";
import { useLocation } from "wouter";
import { api } from "../api/client";
import type { ChatSummary, TokenUsage } from "../api/contract";
import { useHere } from "../shell/scene";
import { Form, textField } from "../ui/form";
import { Menu } from "../ui/menu";
import { Facts } from "../ui/parts";
import { Sheet } from "../ui/sheet";
import { useAction } from "../ui/use-action";
import { forgetDraft } from "./draft";

export function titleOf({ title }: ChatSummary): string {
  return title ?? "New chat";
}

export function ChatMenu({ chat, label }: { chat: ChatSummary; label: string }): ReactNode {
  const { id } = chat;
  const { me, isOwner } = useHere();
  const { act } = useAction();
  const [location, navigate] = useLocation();
  const [sheet, setSheet] = useState<"rename" | "usage">();
  const close = (): void => setSheet(undefined);

  async function remove(): Promise<void> {
    await api("deleteChat", { id });

    forgetDraft(id);
    if (location === `/chat/${id}`) navigate("/chat", { replace: true });
  }

  const confirm = {
    question: "Delete this chat?",
    details: [`“${titleOf(chat)}” will be deleted for everyone.`, "Its calls stay in the log."],
    verb: "Delete",
    isDangerous: true,
  };

  return (
    <>
      <Menu
        label={label}
        items={[
          { label: "Rename", icon: Pencil, onChoose: () => setSheet("rename") },
          { label: "Usage", icon: Gauge, onChoose: () => setSheet("usage") },
          (isOwner || chat.createdBy === me.id) && {
            label: "Delete",
            icon: Trash2,
            isDangerous: true,
            onChoose: () => act(remove, { confirm }),
          },
        ]}
      />

      {sheet === "rename" && (
        <Sheet title="Rename chat" onClose={close}>
          <Form
            fields={[textField("title", "Title", { default: chat.title })]}
            action="Rename"
            submit={({ text }) =>
              api("updateChat", { id, body: { title: text("title") } }).then(close)
            }
          />
        </Sheet>
      )}

      {sheet === "usage" && (
        <Sheet title="Usage" onClose={close}>
          <Usage {...chat.usage} />
        </Sheet>
      )}
    </>
  );
}

function Usage(usage: TokenUsage): ReactNode {
  const figure = (tokens: number): string | undefined =>
    tokens > 0 ? tokens.toLocaleString("en") : undefined;

  return (
    <>
      <p className="quiet">Tokens used in this chat, as reported by the vendor.</p>
      <Facts
        facts={[
          ["Input", figure(usage.inputTokens) ?? 0],
          ["Cache reads", figure(usage.cacheReadTokens)],
          ["Cache writes", figure(usage.cacheWriteTokens)],
          ["Output", figure(usage.outputTokens) ?? 0],
          ["Reasoning", figure(usage.reasoningTokens)],
        ]}
      />
    </>
  );
}
