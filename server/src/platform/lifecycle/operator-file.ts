import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { writePrivateFile } from "./data-dir";

const OperatorAccess = z.object({ url: z.string(), token: z.string() });

/** How a command reaches the server that has the embedded database open. Whoever can read this file could read the key too. */
export type OperatorAccess = z.output<typeof OperatorAccess>;

function pathIn(dataDir: string): string {
  return join(dataDir, "server.json");
}

/** Returns a function that removes the file. */
export function writeOperatorFile(dataDir: string, access: OperatorAccess): () => void {
  writePrivateFile(pathIn(dataDir), JSON.stringify(access));

  return () => rmSync(pathIn(dataDir), { force: true });
}

export function readOperatorFile(dataDir: string): OperatorAccess | undefined {
  try {
    return OperatorAccess.parse(JSON.parse(readFileSync(pathIn(dataDir), "utf8")));
  } catch {
    return undefined;
  }
}
