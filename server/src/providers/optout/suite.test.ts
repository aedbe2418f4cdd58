import { join } from "node:path";
import { describeOptionalSuite } from "../../../test/support/browsing";

await describeOptionalSuite("optout", {
  PATCHBAY_OPTOUT_DIR: join(import.meta.dir, "../../../examples/optout/definitions"),
});
