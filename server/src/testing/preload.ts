/** Lets the tests of an outside folder import Patchbay with no node_modules. */
import { routeGlobalFetch } from "../lib/scope/provider-scope";
import { provideModule, providePatchbay } from "../providers/virtual-modules";
import * as kit from "../test-utils";

routeGlobalFetch();
providePatchbay();
provideModule("patchbay/test", kit);
