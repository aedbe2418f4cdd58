/** Files that people upload for forms and tools. */

import { HOUR_MS } from "../platform/jobs";
import type { Platform } from "../platform/platform";

import { deleteUnusedFiles } from "./stored-files";

export function startFiles({ db, jobs }: Pick<Platform, "db" | "jobs">): void {
  jobs.every("remove unused files", HOUR_MS, () => deleteUnusedFiles(db));
}
