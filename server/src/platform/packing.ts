/** Large values go into the database gzipped, in base64. The zipping happens off the main thread. */
import { promisify } from "node:util";
import { gunzip, gzip } from "node:zlib";

export async function pack(content: Uint8Array | string): Promise<string> {
  return (await promisify(gzip)(content)).toString("base64");
}

export function unpack(packed: string): Promise<Buffer> {
  return promisify(gunzip)(Buffer.from(packed, "base64"));
}
