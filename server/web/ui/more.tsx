import type { UseInfiniteQueryResult } from "@tanstack/react-query";
import { LoaderCircle } from "lucide-react";
import { type ReactNode, useEffect, useRef } from "react";
import { Problem } from "./states";

type Pages = Pick<
  UseInfiniteQueryResult,
  "data" | "hasNextPage" | "isFetching" | "isFetchNextPageError" | "error" | "fetchNextPage"
>;

/** Goes at the end of a list, and fetches the next page when it is scrolled into view. */
export function More({ pages }: { pages: Pages }): ReactNode {
  const { data, hasNextPage, isFetching, isFetchNextPageError, error, fetchNextPage } = pages;
  const end = useRef<HTMLDivElement>(null);

  // Observes again after each page: an empty page leaves it in view, and a fast one never shows as fetching.
  useEffect(() => {
    if (!end.current || isFetching || !hasNextPage) return;

    const observer = new IntersectionObserver((changes) => {
      // A busy browser reports several at once.
      if (changes.at(-1)?.isIntersecting) void fetchNextPage();
    });
    observer.observe(end.current);

    return () => observer.disconnect();
  }, [data, isFetching, hasNextPage, fetchNextPage]);

  if (isFetchNextPageError) return <Problem error={error} retry={fetchNextPage} />;

  return (
    hasNextPage && (
      <div ref={end} className="more" role="status" aria-label="Loading more">
        <LoaderCircle className="spin" />
      </div>
    )
  );
}
