import { MutationCache, QueryCache, QueryClient } from "@tanstack/react-query";
import { hasCode, type Operation } from "./client";

/** Never refetched after a change: they are constant, call a service, or have their own stream. */
const NOT_READ_AGAIN: Operation[] = ["listProviders", "browse", "listChangedTools", "getChat"];

const RETRIES = 2;

export function createQueryClient(): QueryClient {
  /** Refetching the current user brings up the sign-in page. */
  const noticeEndedSession = (error: Error): void => {
    if (hasCode(error, "unauthorized")) void readAgain(queries, "getMe");
  };

  const queries: QueryClient = new QueryClient({
    queryCache: new QueryCache({ onError: noticeEndedSession }),
    // Every mutation refetches all visible queries, so no page has to list what it invalidates.
    mutationCache: new MutationCache({
      onSuccess: () => readAgain(queries),
      onError: noticeEndedSession,
    }),
    defaultOptions: {
      // The server may be on localhost, which is reachable while the browser is offline.
      mutations: { networkMode: "always" },
      queries: {
        networkMode: "always",
        refetchOnReconnect: true,
        staleTime: 5_000,
        retry: (count, error) => count < RETRIES && hasCode(error, "unavailable"),
      },
    },
  });

  return queries;
}

/** With no names, refetches everything that a mutation may affect. */
export function readAgain(queries: QueryClient, ...names: Operation[]): Promise<void> {
  const isNamed = (among: Operation[], key: unknown): boolean => among.some((name) => name === key);

  return queries.invalidateQueries({
    predicate: ({ queryKey: [key] }) =>
      names.length > 0 ? isNamed(names, key) : !isNamed(NOT_READ_AGAIN, key),
  });
}
