/** "patchbay/schema": walk JSON Schemas, and make tools from someone else's. */

export { type ExternalTool, importTools } from "../lib/imported-tools/import-tools";
export { toIdentifier } from "../lib/imported-tools/names";
export { type Outline, restoreInput } from "../lib/imported-tools/outline";
export { orNull } from "../lib/imported-tools/schema";
export { followPointer, mapSchema, typesOf } from "../lib/schema/json-schema";
