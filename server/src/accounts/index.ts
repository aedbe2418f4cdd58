/** Accounts: their encrypted secrets, their OAuth grants, and calls that run on devices. */

import { SingleFlight } from "../lib/single-flight";
import { type Bound, bindAll } from "../platform/bind";
import { HOUR_MS } from "../platform/jobs";
import type { Platform } from "../platform/platform";
import type { AccountsContext } from "./context";
import { deleteOldDeviceCalls } from "./devices/delivery";
import { createOAuthClient } from "./oauth/client";
import { discoverOwner } from "./oauth/discovered";
import { revokeGrants } from "./oauth/grants";
import { refreshGrant, refreshIdleGrants } from "./oauth/refresh";

const API = {
  createOAuthClient,
  discoverOwner,
  refreshGrant,
  revokeGrants,
};

export type Accounts = Bound<typeof API>;

export function startAccounts(
  deps: Omit<AccountsContext, "refreshes"> & Pick<Platform, "jobs">,
): Accounts {
  const app: AccountsContext = { ...deps, refreshes: new SingleFlight() };

  deps.jobs.every("refresh idle grants", HOUR_MS, () => refreshIdleGrants(app));
  deps.jobs.every("remove old device calls", HOUR_MS, () => deleteOldDeviceCalls(app.db));

  return bindAll(app, API);
}
