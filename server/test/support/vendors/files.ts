import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "yaml";
import { TEST_DATA } from "../needs";
import { NO_DATA } from "../skips";

export const SPECS = join(TEST_DATA ?? "", "specs");

export const hasSpecs = Boolean(TEST_DATA);

/** For the title of a test that needs the descriptions. */
export const SKIP_NOTE = hasSpecs ? "" : ` ${NO_DATA}`;

export function readSpec(file) {
  const bytes = readFileSync(join(SPECS, file));
  const text = new TextDecoder().decode(file.endsWith(".gz") ? Bun.gunzipSync(bytes) : bytes);

  return /\.ya?ml$/.test(file) ? parse(text) : JSON.parse(text);
}
