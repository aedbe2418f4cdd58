/** The console's files, as they are served. */
import { promisify } from "node:util";
import { gzip } from "node:zlib";
import { readPrebuilt } from "../../lib/install/prebuilt";

/** These are made on request. The bundler would look for them on the disk, even if named as external. */
const INSTALL_LINKS = `<link rel="manifest" href="/manifest.webmanifest" />
<link rel="apple-touch-icon" href="/apple-touch-icon.png" />`;

export interface ConsoleFile {
  type: string;
  bytes: Uint8Array<ArrayBuffer>;
  gzipped?: Uint8Array<ArrayBuffer>;
}

export interface Bundle {
  /** By name. That of every script and style holds a hash of its content. */
  files: Map<string, ConsoleFile>;
  /** Paths, for the pages that the server renders. */
  stylesheet: string;
  mark: string;
}

export async function bundleConsole(): Promise<Bundle> {
  const built = await readPrebuilt<{ name: string; type: string; base64: string }[]>("console");

  const files = new Map<string, ConsoleFile>();
  for (const { name, type, base64 } of built)
    files.set(name, await toConsoleFile(new Blob([Buffer.from(base64, "base64")], { type })));

  const page = new TextDecoder().decode(files.get("index.html")?.bytes);
  const linked = page.replace("</head>", `${INSTALL_LINKS}</head>`);
  files.set("index.html", await toConsoleFile(new Blob([linked], { type: "text/html" })));

  return { files, stylesheet: linkIn(page, "stylesheet"), mark: linkIn(page, "icon") };
}

function linkIn(page: string, relation: string): string {
  const path = new RegExp(`<link rel="${relation}"[^>]* href="([^"]+)"`).exec(page)?.[1];
  if (!path) throw new Error(`The console's bundled page links no ${relation}.`);

  return path;
}

export async function toConsoleFile(blob: Blob): Promise<ConsoleFile> {
  const bytes = new Uint8Array(await blob.arrayBuffer());
  const isText = /^text\/|svg|json/.test(blob.type);

  return {
    type: blob.type,
    bytes,
    // On another thread, so that other requests do not wait for it.
    gzipped: isText ? new Uint8Array(await promisify(gzip)(bytes, { level: 9 })) : undefined,
  };
}
