/** The programs that a checkout's docs and examples show, as files that stand on "patchbay" alone. */
import { readFileSync } from "node:fs";
import { join } from "node:path";

const PAGES = ["README.md", "docs/**/*.md"];

/** The examples' local sites are left out, since they use nothing of Patchbay. */
const EXAMPLES = ["server/examples/notebook/*.ts", "server/examples/*/definitions/**/*"];

const scan = (root: string, patterns: string[]): string[] =>
  patterns.flatMap((pattern) => [...new Bun.Glob(pattern).scanSync(root)].sort());

/** By file name: `docs/providers-2.ts` is the second code block of `providers.md`. */
export function readPrograms(root: string): Record<string, string> {
  const read = (file: string): string => readFileSync(join(root, file), "utf8");

  const blocks = scan(root, PAGES).flatMap((page) =>
    [...read(page).matchAll(/^```(ts|js)\n(.*?)^```$/gms)].map(([, extension, code], index) => [
      `docs/${page.replace(/^docs\/|\.md$/g, "").replaceAll("/", "-")}-${index + 1}.${extension}`,
      code,
    ]),
  );

  const examples = scan(root, EXAMPLES).map((file) => [
    file.replace(/^server\//, ""),
    read(file).replace(/"(\.\.\/)+src\/public"/, '"patchbay"'),
  ]);

  return Object.fromEntries([...blocks, ...examples]);
}
