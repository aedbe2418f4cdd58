import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { parseJson } from "../../lib/json";
import { writePrivateFile } from "./data-dir";

const OperatorAccess = z.object({ url: z.string(), token: z.string() });

/** How a command reaches the server that holds the embedded database. Whoever can read it could read the key too. */
export type OperatorAccess = z.output<typeof OperatorAccess>;

function pathIn(dataDir: string): string {
  return join(dataDir, "server.json");
}

/** Gives the function that removes the file again. */
export function writeOperatorFile(dataDir: string, access: OperatorAccess): () => void {
  writePrivateFile(pathIn(dataDir), JSON.stringify(access));

  return () => rmSync(pathIn(dataDir), { force: true });
}

export function readOperatorFile(dataDir: string): OperatorAccess | undefined {
  try {
    return OperatorAccess.safeParse(parseJson(readFileSync(pathIn(dataDir), "utf8"))).data;
  } catch {
    return undefined;
  }
}
