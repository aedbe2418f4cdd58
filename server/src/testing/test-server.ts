/** A whole Patchbay on loopback, with a database of its own, for one file of tests. */

import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type ServerOptions, startServer } from "../index";
import { type Environment, readConfig } from "../platform/config";
import { newSecret } from "../platform/ids";
import type { App } from "../routes/app";
import { fillDataFolder } from "./data-folder";

export interface TestServer {
  url: string;
  /** The first owner's. */
  token: string;
  app: App;
  /** The body of a request that must succeed. */
  request<T>(method: string, path: string, body?: unknown): Promise<T>;
  stop(): Promise<void>;
}

export async function startTestServer(
  env: Environment,
  options: ServerOptions,
): Promise<TestServer> {
  await using cleanup = new AsyncDisposableStack();

  const folder = mkdtempSync(join(tmpdir(), "patchbay-test-"));
  cleanup.defer(() => rmSync(folder, { recursive: true, force: true }));
  await fillDataFolder(folder);

  const token = newSecret("pba");
  const config = readConfig({
    PATCHBAY_LOG_LEVEL: "error",
    PATCHBAY_ALLOW_HOSTS: "127.0.0.1",
    // Background checks would reach the service at unpredictable moments.
    PATCHBAY_BACKGROUND_CHECKS: "false",
    PATCHBAY_RATE_LIMIT: "1000000",
    // Tests often run as root or in a container, where Chromium's sandbox does not start.
    PATCHBAY_BROWSER_SANDBOX: "false",
    ...env,
    PORT: "0",
    PATCHBAY_DATA_DIR: folder,
    PATCHBAY_ADMIN_TOKEN: token,
  });

  const { url, app, stop } = await startServer(config, options);
  cleanup.defer(stop);

  async function request<T>(method: string, path: string, body?: unknown): Promise<T> {
    const response = await fetch(url + path, {
      method,
      headers: { authorization: `Bearer ${token}` },
      body: body instanceof Blob ? body : JSON.stringify(body),
      proxy: false,
    });
    if (response.ok) return response.json();

    throw new Error(`${method} ${path} gave ${response.status}: ${await response.text()}`);
  }

  const started = cleanup.move();

  return { url, token, app, request, stop: () => started.disposeAsync() };
}
