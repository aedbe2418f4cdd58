import { useEffect, useState } from "react";
import type { Asset } from "../api/contract";
import { useApi } from "../api/queries";

/** A delay, so that cards which are only scrolled past are not fetched. */
const LINGER_MS = 200;

/** Fetches a listed asset by itself, which runs an overdue health check. Listing does not. */
export function useLiveAsset(listed: Asset): Asset {
  const [hasLingered, setLingered] = useState(false);

  useEffect(() => {
    const timer = setTimeout(() => setLingered(true), LINGER_MS);

    return () => clearTimeout(timer);
  }, []);

  return useApi("getAsset", { id: listed.id }, { enabled: hasLingered }).data ?? listed;
}
