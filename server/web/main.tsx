import { MutationCache, QueryClient, QueryClientProvider } from "@tanstack/react-query";
import { createRoot } from "react-dom/client";
import { App } from "./app";

const queries: QueryClient = new QueryClient({
  defaultOptions: { queries: { retry: false } },
  // The pages are small, so any change simply reads them again.
  mutationCache: new MutationCache({ onSuccess: () => queries.invalidateQueries() }),
});

createRoot(document.getElementById("root") ?? document.body).render(
  <QueryClientProvider client={queries}>
    <App />
  </QueryClientProvider>,
);
