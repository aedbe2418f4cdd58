import { describeSharedSuite } from "../../src/testing/shared-suite";
import tyrpay from ".";

describeSharedSuite([tyrpay({ read: () => undefined })], { PATCHBAY_ENABLE: "tyrpay" });
