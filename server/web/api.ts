import { type UseQueryResult, useQuery } from "@tanstack/react-query";
import type { ErrorBody, List, Person } from "./contract";

export class ApiError extends Error {
  constructor(readonly body: ErrorBody) {
    super(body.message);
  }
}

export async function api<T>(method: string, path: string, body?: object): Promise<T> {
  const sent = body instanceof Blob ? body : body && JSON.stringify(body);
  const response = await fetch(`/api${path}`, { method, body: sent }).catch(() => undefined);
  const answer = await response?.json().catch(() => undefined);
  if (response?.ok && answer) return answer;

  throw new ApiError(
    answer?.error ?? { code: "unavailable", message: "The server cannot be reached." },
  );
}

export function useGet<T>(path: string): UseQueryResult<T> {
  return useQuery({ queryKey: [path], queryFn: () => api<T>("GET", path) });
}

/** Every page of a list. */
export function useList<Item>(path: string): UseQueryResult<Item[]> {
  return useQuery({
    queryKey: [path, "all"],
    async queryFn(): Promise<Item[]> {
      const items: Item[] = [];

      for (let cursor: string | undefined = ""; cursor !== undefined; ) {
        const page: List<Item> = await api(
          "GET",
          `${path}${path.includes("?") ? "&" : "?"}cursor=${cursor}`,
        );
        items.push(...page.items);
        cursor = page.nextCursor;
      }

      return items;
    },
  });
}

/** Null when nobody is signed in. */
export function useMe(): UseQueryResult<Person | null> {
  return useQuery({
    queryKey: ["me"],
    queryFn: () =>
      api<Person>("GET", "/me").catch((error: unknown) => {
        if (error instanceof ApiError && error.body.code === "unauthorized") return null;
        throw error;
      }),
  });
}
