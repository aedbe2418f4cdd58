import { join } from "node:path";
import { describeOptionalSuite } from "../../test/support/browser/browser-providers";

await describeOptionalSuite("optout", {
  PATCHBAY_OPTOUT_DIR: join(import.meta.dir, "../../examples/optout/definitions"),
});
