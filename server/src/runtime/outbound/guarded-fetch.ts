import type { Fetch } from "../../lib/http/bounded-fetch";
import { unscopedFetch } from "../../lib/scope/provider-scope";
import type { RuntimeContext } from "../context";
import { sendGuarded } from "./guard";

/** For an address that no provider has a part in. It follows no redirect. */
export function guardedFetch({
  config,
  resolve,
}: Pick<RuntimeContext, "config" | "resolve">): Fetch {
  const guard = { allowed: config.allowedHosts, resolve };

  return (input, init) =>
    sendGuarded(unscopedFetch(), guard, new URL(input instanceof Request ? input.url : input), {
      ...init,
      redirect: "manual",
    });
}
