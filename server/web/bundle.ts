/**
 * Prints the console's bundled files as JSON. Its argument is the path that they are served under.
 * The server runs it in the folder that holds node_modules: the hashes in the files' names depend
 * on the working folder, and must be the same on every server behind a load balancer.
 */
import { basename, join } from "node:path";

const FONT = "@fontsource-variable/inter/files/inter-latin-wght-normal.woff2";

const [publicPath] = process.argv.slice(2);

const { outputs } = await Bun.build({
  entrypoints: [join(import.meta.dir, "index.html")],
  publicPath,
  splitting: true,
  minify: true,
  // The bundler would put the font inside the styles, which every first screen waits for.
  external: [`${publicPath}*`],
  jsx: { runtime: "automatic", importSource: "react", development: false },
  define: { "process.env.NODE_ENV": '"production"' },
});

const blobs: [string, Blob][] = outputs.map((output) => [basename(output.path), output]);
blobs.push(["inter.woff2", Bun.file(Bun.resolveSync(FONT, import.meta.dir))]);

const files = blobs.map(async ([name, blob]) => ({
  name,
  type: blob.type,
  base64: Buffer.from(await blob.arrayBuffer()).toString("base64"),
}));

process.stdout.write(JSON.stringify(await Promise.all(files)));
