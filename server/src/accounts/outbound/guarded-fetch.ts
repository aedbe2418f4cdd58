import type { Fetch } from "../../lib/bounded-fetch";
import { unscopedFetch } from "../../lib/provider-scope";
import type { AccountsContext } from "../context";
import { sendGuarded } from "./guard";

/** For an address that no provider has a part in. It follows no redirect. */
export function guardedFetch({ config, resolve }: AccountsContext): Fetch {
  const guard = { allowed: config.allowedHosts, resolve };

  return (input, init) =>
    sendGuarded(unscopedFetch(), guard, new URL(input instanceof Request ? input.url : input), {
      ...init,
      redirect: "manual",
    });
}
