import { type UseMutationResult, useMutation } from "@tanstack/react-query";
import { useRef } from "react";
import { api } from "../api/client";
import type { Call } from "../api/contract";

/** Calls a tool. A retry after a lost response reuses its idempotency key, so it cannot run twice. */
export function useRun(id: string, name: string): UseMutationResult<Call, Error, unknown> {
  const unanswered = useRef(new Map<string, string>());

  return useMutation({
    async mutationFn(input: unknown): Promise<Call> {
      const request = JSON.stringify(input);
      const key = unanswered.current.get(request) ?? newKey();
      unanswered.current.set(request, key);

      const headers = { "Idempotency-Key": key };
      const call = await api("callTool", { id, name, body: { input } }, { headers });
      unanswered.current.delete(request);

      return call;
    },
  });
}

/** `randomUUID` is missing on a page that is served over plain HTTP. */
function newKey(): string {
  return crypto.getRandomValues(new Uint32Array(4)).join("-");
}
