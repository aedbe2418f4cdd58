import { useCallback, useEffect, useRef, useState } from "react";
import { api, hasCode } from "../api/client";
import type { ScreenFrame, ScreenInput } from "../api/contract";

export interface LiveFrames {
  frame?: ScreenFrame;
  problem?: Error;
  send(input: ScreenInput): void;
}

const POLL_MS = 400;
const LONGEST_TEXT = 500;

/** Polls a call's screen. Only one request is in flight, so input arrives in order. */
export function useScreen(id: string): LiveFrames {
  const [frame, setFrame] = useState<ScreenFrame>();
  const [problem, setProblem] = useState<Error>();
  const line = useRef<ScreenInput[]>([]);
  const wake = useRef(() => {});

  useEffect(() => {
    let isOver = false;
    let after: string | undefined;

    async function exchange(input: ScreenInput | undefined): Promise<void> {
      try {
        const next = await (input
          ? api("sendScreenInput", { id, body: { input, after } })
          : api("getScreen", { id, query: { after } }));

        after = next.version;
        setFrame((last) => ({ ...next, image: next.image ?? last?.image }));
        setProblem(undefined);
      } catch (error) {
        // Queued input is dropped, since it makes no sense without the input that failed.
        line.current = [];
        isOver ||= hasCode(error, "forbidden", "not_found", "unauthorized");

        // A conflict means that the question has just ended, and the screen is about to close.
        if (error instanceof Error && !hasCode(error, "conflict")) setProblem(error);
      }
    }

    void (async () => {
      while (!isOver) {
        if (line.current.length > 0 || !document.hidden) await exchange(line.current.shift());
        if (line.current.length > 0) continue;

        await new Promise<void>((resolve) => {
          wake.current = resolve;
          setTimeout(resolve, POLL_MS);
        });
      }
    })();

    return () => {
      isOver = true;
    };
  }, [id]);

  const send = useCallback((input: ScreenInput): void => {
    line.current = joined(line.current, input);
    wake.current();
  }, []);

  return { frame, problem, send };
}

/** Typing and scrolling outpace requests, so queued input is merged. */
function joined(line: ScreenInput[], input: ScreenInput): ScreenInput[] {
  const [earlier, last] = [line.slice(0, -1), line.at(-1)];

  if (input.type === "text") {
    const text = (last?.type === "text" ? last.text : "") + input.text;
    const pieces = text.match(new RegExp(`.{1,${LONGEST_TEXT / 2}}`, "gsu")) ?? [];

    return [
      ...(last?.type === "text" ? earlier : line),
      ...pieces.map((piece): ScreenInput => ({ type: "text", text: piece })),
    ];
  }

  if (input.type === "scroll" && last?.type === "scroll") {
    const sum = (a: number, b: number): number => Math.max(-5_000, Math.min(5_000, a + b));

    return [
      ...earlier,
      { ...input, deltaX: sum(last.deltaX, input.deltaX), deltaY: sum(last.deltaY, input.deltaY) },
    ];
  }

  return [...line, input];
}
