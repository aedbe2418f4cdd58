/** "patchbay/models": offer chat models. */

export { adaptModel, type ModelQuirks, type ModelRequest } from "../lib/models/adapt-model";
export { fitCallIds } from "../lib/models/call-ids";
export { withoutReasoning } from "../lib/models/reasoning";
export { moveImagesAfterResults } from "../lib/models/result-images";
export { fitSchemas, toOpenApiSubset } from "../lib/models/schemas";
export { defineModelType } from "../providers/base";
