import { MessageCircle } from "lucide-react";
import { type ReactNode, useRef, useState } from "react";
import { useLocation } from "wouter";
import { api, hasCode } from "../api/client";
import { useHere } from "../shell/scene";
import { Empty, Loaded } from "../ui/states";
import { Composer } from "./composer";
import { type Draft, forgetDraft, sendDraft } from "./draft";
import { ModelButton, ModelSheet, NoModel, useModels } from "./model-sheet";
import {
  isFrom,
  lastModel,
  type ModelChoice,
  type ModelSource,
  rememberModel,
  useModelSources,
} from "./models";
import { Pane } from "./pane";

export function NewChat(): ReactNode {
  const sources = useModelSources(useHere().scene.id);

  return (
    <Pane title="New chat">
      {sources.data?.length ? (
        <FirstMessage sources={sources.data} />
      ) : (
        <div className="chat-scroller">
          <div className="chat-column">
            <Loaded query={sources}>{() => <NoModel />}</Loaded>
          </div>
        </div>
      )}
    </Pane>
  );
}

/** The chat is created with its first message, so opening this page leaves no empty chat. */
function FirstMessage({ sources }: { sources: ModelSource[] }): ReactNode {
  const { scene } = useHere();
  const [, navigate] = useLocation();
  const [chosen, setChosen] = useState(() => lastModel(scene.id));
  const [isChoosing, setChoosing] = useState(false);
  const madeId = useRef<string>(undefined);

  const only = useOnlyModel(sources[0]);
  const choice = chosen && sources.some((source) => isFrom(source, chosen)) ? chosen : only;
  const draftName = `new.${scene.id}`;

  /** A retry reuses the chat of the first attempt, which knows the message's idempotency key. */
  async function chatWith(body: ModelChoice): Promise<string> {
    try {
      if (madeId.current) return (await api("updateChat", { id: madeId.current, body })).id;
    } catch (error) {
      if (!hasCode(error, "not_found")) throw error;
    }

    madeId.current = (await api("createChat", { id: scene.id, body })).id;

    return madeId.current;
  }

  async function send(draft: Draft): Promise<boolean> {
    if (!choice) {
      setChoosing(true);

      return false;
    }

    const id = await chatWith(choice);
    await sendDraft(id, draft);

    forgetDraft(draftName);
    navigate(`/chat/${id}`);

    return true;
  }

  function choose(next: ModelChoice): void {
    rememberModel(scene.id, next);
    setChosen(next);
    setChoosing(false);
  }

  return (
    <>
      <div className="chat-scroller">
        <Empty
          icon={MessageCircle}
          title="How can I help?"
          text="The model can use this scene’s tools, and can see its pinned assets. Every member can read the chat."
        />
      </div>

      <Composer
        name={draftName}
        model={<ModelButton model={choice?.model} onClick={() => setChoosing(true)} />}
        send={send}
      />

      {isChoosing && (
        <ModelSheet current={choice} onChoose={choose} onClose={() => setChoosing(false)} />
      )}
    </>
  );
}

/** With several model accounts, the person chooses which one is billed. */
function useOnlyModel(source: ModelSource): ModelChoice | undefined {
  const items = useModels(source).data?.pages[0].items;

  return items?.length === 1
    ? { model: `${source.provider.id}/${items[0].id}`, accountId: source.accountId }
    : undefined;
}
