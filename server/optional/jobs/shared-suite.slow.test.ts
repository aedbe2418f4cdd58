import { join } from "node:path";
import { describeOptionalSuite } from "../../test/support/browser/browser-providers";

await describeOptionalSuite("jobs", {
  PATCHBAY_JOBS_DIR: join(import.meta.dir, "../../examples/jobs/definitions"),
});
