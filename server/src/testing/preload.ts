/** Lets the tests of an outside folder import Patchbay with no node_modules. */
import { routeGlobalFetch } from "../lib/scope/provider-scope";
import { offerModule } from "../providers/load-folder";
import * as patchbay from "../public";
import * as kit from "../test-utils";

routeGlobalFetch();
offerModule("patchbay", patchbay);
offerModule("patchbay/test", kit);
