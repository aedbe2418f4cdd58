/** What is at a path of a repository, in the form that is of most use to a model. */

import { type Http, toolContent } from "patchbay";
import { asText, MAX_IMAGE_BYTES } from "patchbay/content";
import { z } from "zod";
import { repositoryPath } from "./ids";
import { count, text } from "./replies-parts";

export interface FileRequest {
  repository: string;
  path: string;
  ref?: string;
  startLine: number;
  lineCount: number;
  encoding: "auto" | "base64";
}

const Entry = z.object({ path: z.string(), type: z.string(), size: count });

const Single = Entry.extend({
  sha: z.string(),
  encoding: text,
  content: text,
  target: text,
  submodule_git_url: text,
});

const MOST_ENTRIES = 1_000;

export async function readFile(http: Http, request: FileRequest): Promise<unknown> {
  const path = request.path.replace(/^\.?\/|^\.$|\/$/g, "");
  const address = `/repos/{owner}/{repo}/contents${path && "/{+path}"}`;
  const options = {
    params: { ...repositoryPath(request.repository), path },
    query: { ref: request.ref },
  };

  const found = await http.get(address, { ...options, schema: z.union([z.array(Entry), Single]) });

  if (Array.isArray(found))
    return { type: "dir", entries: found, incomplete: found.length >= MOST_ENTRIES || undefined };

  const { encoding, content = "", target, submodule_git_url, ...facts } = found;
  if (target || submodule_git_url) return { ...facts, target: target ?? submodule_git_url };
  if (encoding === "base64") return present(facts, Buffer.from(content, "base64"), request);

  // A file over 1 MB comes with no content, and must be asked for as raw bytes.
  const raw = await http.request("GET", address, {
    ...options,
    headers: { accept: "application/vnd.github.raw+json" },
  });

  return present(facts, await raw.bytes(), request);
}

function present(facts: object, bytes: Uint8Array, request: FileRequest): unknown {
  const { path, encoding, startLine, lineCount } = request;
  if (encoding === "base64") return { ...facts, base64: bytes.toBase64() };

  const whole = asText(bytes);

  if (whole !== undefined) {
    const lines = whole.match(/[^\n]*\n|[^\n]+/g) ?? [];
    const nextLine = startLine + lineCount;

    return {
      ...facts,
      totalLines: lines.length,
      nextLine: nextLine <= lines.length ? nextLine : undefined,
      text: lines.slice(startLine - 1, nextLine - 1).join(""),
    };
  }

  const format = /\.(png|jpe?g|gif|webp)$/.exec(path.toLowerCase())?.[1].replace("jpg", "jpeg");

  if (!format || bytes.length > MAX_IMAGE_BYTES)
    return { ...facts, note: 'This is not UTF-8 text. For its bytes, ask for encoding "base64".' };

  return toolContent(
    { type: "text", text: JSON.stringify(facts) },
    { type: "image", mimeType: `image/${format}`, data: bytes.toBase64() },
  );
}
