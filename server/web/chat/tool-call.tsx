import { useQuery } from "@tanstack/react-query";
import { type ReactNode, useEffect, useRef, useState } from "react";
import { api } from "../api/client";
import type { Call, MessagePart } from "../api/contract";
import { CallCard } from "../calls/call-card";
import { useHere } from "../shell/scene";
import type { CallState } from "./transcript";

interface ToolCallProps extends CallState {
  chatId: string;
  part: Extract<MessagePart, { type: "tool_call" }>;
}

export function ToolCall({ chatId, part, call, progress, outcome }: ToolCallProps): ReactNode {
  const sceneId = useHere().scene.id;
  const frame = useRef<HTMLDivElement>(null);
  const [wasSeen, setSeen] = useState(false);

  // Only the call log knows which account ran a call, so visible calls are fetched from it.
  const id = outcome?.callId ?? "";
  const needsLog = id !== "" && (call?.id !== id || !call.finishedAt);

  useEffect(() => {
    if (!needsLog || !frame.current) return;

    const observer = new IntersectionObserver((changes) => {
      if (changes.some(({ isIntersecting }) => isIntersecting)) setSeen(true);
    });
    observer.observe(frame.current);

    return () => observer.disconnect();
  }, [needsLog]);

  const logged = useQuery({
    queryKey: ["getCall", { id }, "finished"],
    queryFn: () => api("getCall", { id }),
    enabled: needsLog && wasSeen,
    staleTime: "static",
  }).data;

  // Patchbay's own tools, and calls that were refused outright, are in no log.
  const [provider] = part.name.split("_");
  const unlogged: Call = {
    id,
    sceneId,
    provider,
    accountName: provider === "patchbay" ? "Patchbay" : undefined,
    tool: part.name,
    input: part.input,
    readOnly: false,
    status: outcome ? (outcome.result.isError ? "failed" : "succeeded") : "running",
    caller: { kind: "chat", id: chatId },
    assets: [],
    createdAt: "",
  };

  const known = (needsLog ? logged : call) ?? unlogged;

  return (
    <div ref={frame}>
      <CallCard call={{ ...known, result: known.result ?? outcome?.result }} progress={progress} />
    </div>
  );
}
