/** "patchbay/content": turn files and command output into text for a model. */

export { fileTooLarge } from "../lib/scope/stored-files";
export { CommandOutput, lastWords, type OutputLimits } from "../lib/text/command-output";
export { asText, isImageType, MAX_IMAGE_BYTES } from "../lib/text/file-content";
export { decodeTextFile, parseJsonc } from "../lib/text/text-file";
