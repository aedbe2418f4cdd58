import type { Tools } from "patchbay";
import { z } from "zod";
import { callMethod } from "./connect";
import type { SandboxLease } from "./lease";
import { readFile } from "./read-file";
import { Folder, WrittenFiles } from "./replies";

const PAGE_SIZE = 100;

const path = z.string().min(1).describe("Absolute, or from the home folder");

export const fileTools: Tools<SandboxLease> = (tool) => [
  tool({
    name: "e2b_read_file",
    description:
      "Read a file in this chat's sandbox. Text comes in parts, and a PNG, JPEG, GIF or WebP comes as an image that you can see.",
    readOnly: true,
    input: z.object({
      path,
      offset: z.int().min(0).default(0).describe("The first byte: nextOffset of the part before"),
      length: z.int().min(4).max(20_000).default(20_000).describe("How many bytes"),
      encoding: z.enum(["auto", "base64"]).default("auto"),
    }),
    run: (input, { client, signal }) =>
      client.use({ signal }, (sandbox) => readFile(sandbox, input)),
  }),

  tool({
    name: "e2b_write_file",
    description:
      "Write a file in this chat's sandbox. It replaces any file at that path, and makes the folders above it.",
    input: z
      .object({
        path,
        content: z.string(),
        encoding: z.enum(["text", "base64"]).default("text").describe("How content is given"),
      })
      .refine(({ content, encoding }) => encoding === "text" || z.regexes.base64.test(content), {
        path: ["content"],
        error: "It is not base64.",
      }),
    run: ({ path, content, encoding }, { client, signal }) =>
      client.use({ signal }, async ({ envd, notice }) => {
        const bytes = Buffer.from(content, encoding === "text" ? "utf8" : encoding);
        const body = new FormData();
        body.set("file", new Blob([bytes]), "file");

        const written = await envd.post("/files", { query: { path }, body, schema: WrittenFiles });

        return { notice, path: written.at(0)?.path ?? path, size: bytes.length };
      }),
  }),

  tool({
    name: "e2b_list_files",
    description: "List a folder in this chat's sandbox, with each entry's type, size and date.",
    readOnly: true,
    input: z.object({
      path: path.default("."),
      depth: z.int().min(1).max(5).default(1).describe("How many levels to go down"),
      page: z.int().min(1).default(1),
    }),
    run: ({ path, depth, page }, { client, signal }) =>
      client.use({ signal }, async ({ envd, notice }) => {
        // envd gives the whole list at once.
        const { entries } = await callMethod(envd, "/filesystem.Filesystem/ListDir", {
          json: { path, depth },
          schema: Folder,
          readOnly: true,
        });

        return {
          notice,
          entries: entries.slice((page - 1) * PAGE_SIZE, page * PAGE_SIZE),
          nextPage: entries.length > page * PAGE_SIZE ? page + 1 : undefined,
        };
      }),
  }),
];
