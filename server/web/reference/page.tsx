import { useQuery } from "@tanstack/react-query";
import { type ReactNode, useEffect, useRef, useState } from "react";
import { Link } from "wouter";
import { send } from "../api/client";
import type { Person } from "../api/contract";
import { NoSuchPage } from "../shell/no-such-page";
import { Mark } from "../ui/page";
import { Loaded } from "../ui/states";
import { type Description, endpointsOf } from "./description";
import { EndpointPage } from "./endpoint";
import { EndpointList, type Filter } from "./endpoint-list";

export default function Reference({ name, me }: { name?: string; me: Person | null }): ReactNode {
  const query = useQuery({
    queryKey: ["getOpenApi"],
    queryFn: async (): Promise<Description> => (await send("getOpenApi", {}, {})).json(),
  });

  // Kept here, so that they survive opening an operation and coming back.
  const [filter, setFilter] = useState<Filter>({ search: "", group: "" });
  const [token, setToken] = useState("");

  // Navigation resets the scroll position and the focus.
  const main = useRef<HTMLElement>(null);
  useEffect(() => {
    scrollTo(0, 0);
    main.current?.focus({ preventScroll: true });
  }, [name]);

  function pageOf(description: Description): ReactNode {
    const endpoints = endpointsOf(description);
    if (!name) return <EndpointList endpoints={endpoints} filter={filter} onFilter={setFilter} />;

    const endpoint = endpoints.find(({ operationId }) => operationId === name);
    if (!endpoint) return <NoSuchPage />;

    return (
      <EndpointPage
        key={name}
        endpoint={endpoint}
        schemas={description.components.schemas}
        sender={{ signedInAs: me?.name, token, setToken }}
      />
    );
  }

  return (
    <>
      <header className="public-bar">
        <Link href="/" className="brand">
          <Mark />
          Patchbay
        </Link>
        <nav aria-label="Site">
          <a href="/integrations">Integrations</a>
          <Link href="/reference" aria-current="true">
            API
          </Link>
          <Link href="/">Console</Link>
        </nav>
      </header>

      <main ref={main} tabIndex={-1} className={query.data ? "reference" : "page narrow"}>
        <Loaded query={query}>{pageOf}</Loaded>
      </main>
    </>
  );
}
