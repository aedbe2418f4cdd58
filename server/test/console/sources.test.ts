import { expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Hono } from "hono";
import { WEB_FOLDER } from "../../src/lib/install/prebuilt";
import { openRegistry } from "../../src/providers/open-registry";
import { OPTIONAL_PROVIDERS } from "../../src/providers/optional";
import { serveConsole } from "../../src/routes/console/serve";
import { FALLBACK_ICON, symbolIcon } from "../../web/ui/symbols";

const providers = (await openRegistry({ enabled: Object.keys(OPTIONAL_PROVIDERS) })).list();

/** These are also a word or a standard, so only their use as an id is looked for. */
const ORDINARY = ["answers", "device", "mcp", "openapi", "sheets"];

/** The API's own enums name formats after vendors. */
const GENERATED = "api/contract.ts";

/** Set-up is written for each MCP client, and some share a name with a provider. */
const MCP_CLIENTS = /Gemini CLI|gemini mcp|\.gemini\b|GitHub Copilot|OpenAI Codex/g;

test("the console holds no built-in provider's id or name", () => {
  const names = providers
    .flatMap(({ id, name }) => [id, name])
    .filter((name) => !ORDINARY.includes(name.toLowerCase()));
  const asId = `(provider(Id|\\.id)?\\W{1,6}"|/(connect|providers)/)(${ORDINARY.join("|")})\\b`;
  const mention = new RegExp(`\\b(${names.join("|")})\\b|${asId}`, "gi");

  const files = [...new Bun.Glob("**/*").scanSync(WEB_FOLDER)].filter((file) => file !== GENERATED);
  const found = files.flatMap((file) => {
    const text = readFileSync(join(WEB_FOLDER, file), "utf8");
    const held = file.startsWith("settings/") ? text.replace(MCP_CLIENTS, "") : text;

    return (held.match(mention) ?? []).map((words) => `${file}: ${words}`);
  });

  expect(files).toContain("app.tsx");
  expect(found).toEqual([]);
});

test("every icon that a built-in provider, asset type or action names has one of its own", () => {
  const icons = providers
    .flatMap((provider) => [
      provider,
      ...provider.assetTypes.flatMap((type) => [type, ...(type.actions ?? [])]),
    ])
    .flatMap(({ icon }) => icon ?? []);

  expect(icons.length).toBeGreaterThan(providers.length);
  expect(icons.filter((icon) => symbolIcon(icon) === FALLBACK_ICON)).toEqual([]);
});

test("an unknown icon gets the fallback, and a variant that of its family", () => {
  for (const name of ["no.such.symbol", "constructor", ""])
    expect(symbolIcon(name)).toBe(FALLBACK_ICON);

  expect(symbolIcon("folder.badge.plus")).toBe(symbolIcon("folder"));
});

test("bundling is tried again after a failure, and not after a success", async () => {
  const files = new Map([["index.html", { type: "text/html", bytes: Buffer.from("Hello") }]]);
  let attempts = 0;

  async function bundle() {
    if (++attempts === 1) throw new Error("Too many open files");

    return { files };
  }

  const router = new Hono().get("/*", serveConsole({}, bundle)).onError((_, c) => c.body("", 500));
  const visit = async () => (await router.request("/")).status;

  expect([await visit(), await visit(), await visit(), attempts]).toEqual([500, 200, 200, 2]);
});
