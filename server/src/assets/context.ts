import type { ConnectionPool } from "../accounts/connections/pool";
import type { AccountsContext } from "../accounts/context";
import type { CheckTurns } from "./checks/turns";

export interface AssetsContext extends AccountsContext {
  connections: ConnectionPool;
  checkTurns: CheckTurns;
}
