import { join } from "node:path";
import { describeOptionalSuite } from "../../test/support/browser/browser-providers";

await describeOptionalSuite("answers", {
  PATCHBAY_ANSWERS_DIR: join(import.meta.dir, "../../examples/answers/definitions"),
});
