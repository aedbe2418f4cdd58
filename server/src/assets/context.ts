import type { Accounts } from "../accounts";
import type { Platform } from "../platform/platform";
import type { ProviderRegistry } from "../providers/registry";
import type { Runtime } from "../runtime";
import type { CheckQueue } from "./health/check-queue";

export interface AssetsContext
  extends Pick<
    Platform,
    | "config"
    | "publicUrl"
    | "db"
    | "keyring"
    | "log"
    | "bus"
    | "jobs"
    | "tasks"
    | "concurrency"
    | "metrics"
    | "cache"
  > {
  registry: ProviderRegistry;
  accounts: Accounts;
  runtime: Runtime;
  checkQueue: CheckQueue;
}
