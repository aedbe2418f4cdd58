import { MutationCache, QueryCache, QueryClient, QueryClientProvider } from "@tanstack/react-query";
import { createRoot } from "react-dom/client";
import { ApiError } from "./api";
import { App } from "./app";

const queries: QueryClient = new QueryClient({
  queryCache: new QueryCache({ onError: noticeEndedSession }),
  defaultOptions: { queries: { retry: false } },
  // The pages are small, so any change simply reads them again.
  mutationCache: new MutationCache({
    onSuccess: () => queries.invalidateQueries(),
    onError: noticeEndedSession,
  }),
});

/** Asking again who is signed in brings up the sign-in page. */
function noticeEndedSession(error: Error): void {
  if (error instanceof ApiError && error.body.code === "unauthorized")
    void queries.invalidateQueries({ queryKey: ["me"] });
}

createRoot(document.getElementById("root") ?? document.body).render(
  <QueryClientProvider client={queries}>
    <App />
  </QueryClientProvider>,
);
