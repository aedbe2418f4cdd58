/** A preload that appends to a file the name of each environment variable that Patchbay's own code reads. */
import { appendFileSync } from "node:fs";

const { SETTINGS_TRACE: file = "", SETTINGS_ROOT: root = "" } = process.env;
const seen = new Set<string>();

function isOwnCode(stack: string): boolean {
  const caller = stack
    .split("\n")
    .find((line) => line.includes("/") && !line.includes(import.meta.path));

  return caller?.includes(root) === true && !caller.split(root)[1].includes("node_modules");
}

process.env = new Proxy(process.env, {
  get(variables, name): unknown {
    if (typeof name === "string" && !seen.has(name) && isOwnCode(new Error().stack ?? "")) {
      seen.add(name);
      appendFileSync(file, `${name}\n`);
    }

    return Reflect.get(variables, name);
  },
});
