import type { Platform } from "../platform/platform";
import type { Sessions } from "./sessions";

export interface Identity {
  sessions: Sessions;
  /** The person that the admin token acts as. */
  firstOwnerId: string;
  /** Authenticates commands on this machine, for as long as this server runs. */
  operatorToken: string;
  /** Lets the features above initialise a new organisation, before the request that created it is answered. */
  afterNewOrganisation(): Promise<void>;
}

export interface IdentityContext
  extends Identity,
    Pick<Platform, "config" | "publicUrl" | "db" | "keyring" | "log" | "rateLimits"> {}

/** What authenticating a request needs. */
export type AuthContext = Pick<
  IdentityContext,
  "config" | "db" | "firstOwnerId" | "operatorToken" | "sessions"
>;
