import type { AccountsContext } from "../accounts/context";
import type { ConnectionPool } from "../runtime/connections/pool";
import type { CheckTurns } from "./health/turns";

export interface AssetsContext extends AccountsContext {
  connections: ConnectionPool;
  checkTurns: CheckTurns;
}
