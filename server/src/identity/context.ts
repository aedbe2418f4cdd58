import type { Platform } from "../platform/platform";
import type { Sessions } from "./sessions";

export interface IdentityContext extends Platform {
  sessions: Sessions;
  /** The person that the admin token acts as. */
  firstOwnerId: string;
  /** Admits commands on this machine, for as long as this server runs. */
  operatorToken: string;
  /** Lets the layers above furnish a new organisation, before its maker hears of it. */
  afterNewOrganisation(): Promise<void>;
}
