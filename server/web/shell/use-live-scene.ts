import { type QueryKey, useQueryClient } from "@tanstack/react-query";
import { useEffect, useState, useSyncExternalStore } from "react";
import { readAgain } from "../api/cache";
import type { SceneEvent } from "../api/contract";
import { follow } from "../api/follow";
import { ACCOUNT } from "../assets/types";

const CALLS = [["listCalls"], ["getCall"], ["getCallStats"]];

/** The query key prefixes that each kind of event invalidates. */
function affectedBy(event: SceneEvent, id: string): QueryKey[] {
  if (event.type === "sync") return [["listAssets"], ["getAsset"], ["listTools"], ...CALLS];
  if (event.type === "call") return CALLS;
  if (event.type === "asset" && event.change !== "updated") return [["listAssets"], ["listTools"]];
  if (event.type !== "asset" && event.type !== "health") return [];

  // There may be thousands of pinned assets, so each visible card refetches only its own.
  const asset = ["getAsset", { id: event.assetId }];

  return event.assetType.endsWith(`/${ACCOUNT}`)
    ? [asset, ["listAssets", { id, query: { kind: "account" } }], ["listTools"]]
    : [asset];
}

/** A busy scene sends many events, so refetches are batched. */
const BATCH_MS = 400;

/** Refetches what the scene's events invalidate. Returns false while the server is unreachable. */
export function useLiveScene(id: string): boolean {
  const queries = useQueryClient();
  const isVisible = useIsVisible();
  const [isConnected, setConnected] = useState(true);

  useEffect(() => {
    if (!isVisible) return;

    const leave = new AbortController();
    const due = new Map<string, QueryKey>();

    function flush(): void {
      for (const queryKey of due.values()) void queries.invalidateQueries({ queryKey });
      due.clear();
    }

    void follow(
      "followScene",
      { id },
      {
        signal: leave.signal,
        onConnection: setConnected,
        onRefusal: () => void readAgain(queries, "getMe", "listScenes"),
        onEvent(event) {
          const affected = affectedBy(event, id);
          if (due.size === 0 && affected.length > 0) setTimeout(flush, BATCH_MS);

          for (const key of affected) due.set(JSON.stringify(key), key);
        },
      },
    );

    return () => leave.abort();
  }, [id, isVisible, queries]);

  return isConnected;
}

/** A browser allows six connections per site, so a hidden tab closes its stream. */
export function useIsVisible(): boolean {
  return useSyncExternalStore(onVisibilityChange, () => !document.hidden);
}

function onVisibilityChange(listener: () => void): () => void {
  document.addEventListener("visibilitychange", listener);

  return () => document.removeEventListener("visibilitychange", listener);
}
