import { join } from "node:path";
import { describeOptionalSuite } from "../../test/support/browser/browser-providers";

await describeOptionalSuite("zkp2p", {
  PATCHBAY_ZKP2P_DIR: join(import.meta.dir, "../../examples/zkp2p/definitions"),
});
