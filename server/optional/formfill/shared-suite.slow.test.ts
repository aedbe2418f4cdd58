import { join } from "node:path";
import { describeOptionalSuite } from "../../test/support/browser/browser-providers";

await describeOptionalSuite("formfill", {
  PATCHBAY_FORMFILL_DIR: join(import.meta.dir, "../../examples/formfill/definitions"),
});
