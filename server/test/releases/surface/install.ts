/** A checkout's `patchbay` command, seen from outside. It uses no test support, so it can run any release. */
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export type Variables = Record<string, string>;

export const TOKEN = "the-token-of-the-release-guard";

const OFFLINE = { PATCHBAY_BACKGROUND_CHECKS: "false", PATCHBAY_FETCH_LOGOS: "false" };

export class Install implements AsyncDisposable {
  readonly folder = mkdtempSync(join(tmpdir(), "patchbay-release-"));
  private readonly trace = join(this.folder, "settings.txt");
  private readonly children: Bun.Subprocess[] = [];

  constructor(private readonly root: string) {
    writeFileSync(this.trace, "");
  }

  /** The environment variables that the commands have read so far. */
  get settingsRead(): string[] {
    return [...new Set(readFileSync(this.trace, "utf8").split("\n"))].filter(Boolean).sort();
  }

  async run(args: string[], env: Variables = {}): Promise<{ code: number; output: string }> {
    const { stdout, stderr, exited } = this.spawn(args, env);
    const output = await Promise.all([new Response(stdout).text(), new Response(stderr).text()]);

    return { code: await exited, output: output.join("") };
  }

  /** Starts a server, and gives its address. */
  async serve(env: Variables): Promise<string> {
    const { stdout, stderr } = this.spawn(["serve"], {
      PORT: "0",
      PATCHBAY_ADMIN_TOKEN: TOKEN,
      ...env,
    });
    const errors = new Response(stderr).text();
    let printed = "";

    for await (const bytes of stdout.values({ preventCancel: true })) {
      printed += Buffer.from(bytes).toString();

      const url = /serving on (\S+)\n/.exec(printed)?.[1];
      if (url) return url;
    }

    throw new Error(`The server did not start: ${await errors}`);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    for (const child of this.children) child.kill("SIGKILL");
    await Promise.all(this.children.map(({ exited }) => exited));

    rmSync(this.folder, { recursive: true, force: true });
  }

  private spawn(args: string[], env: Variables): Bun.Subprocess<"ignore", "pipe", "pipe"> {
    const child = Bun.spawn({
      cmd: [
        process.execPath,
        "--no-install",
        `--preload=${join(import.meta.dir, "trace-settings.ts")}`,
        join(this.root, "server/src/cli/main.ts"),
        ...args,
      ],
      cwd: this.folder,
      env: {
        PATH: process.env.PATH,
        SETTINGS_TRACE: this.trace,
        SETTINGS_ROOT: join(this.root, "server"),
        ...OFFLINE,
        ...env,
      },
      stdio: ["ignore", "pipe", "pipe"],
    });
    this.children.push(child);

    return child;
  }
}

/** The JSON answer to a request that must succeed. With a body, it is a POST. */
export async function request<T>(url: string, body?: object, token = TOKEN): Promise<T> {
  const response = await fetch(url, {
    method: body ? "POST" : "GET",
    headers: {
      authorization: `Bearer ${token}`,
      "content-type": "application/json",
      accept: "application/json, text/event-stream",
    },
    body: body && JSON.stringify(body),
  });

  const text = await response.text();
  if (!response.ok) throw new Error(`${url} gave ${response.status}: ${text}`);

  // The MCP endpoint may answer with a stream of one event.
  return JSON.parse(/^data: (.+)$/m.exec(text)?.[1] ?? text);
}
