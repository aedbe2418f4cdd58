import { describeSharedSuite } from "../testing/shared-suite";
import { ProviderRegistry } from "./registry";

describeSharedSuite(new ProviderRegistry().list());
