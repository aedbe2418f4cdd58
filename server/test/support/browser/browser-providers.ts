/** For tests of providers that drive the server's own Chromium. */
import { expect } from "bun:test";
import { readdirSync, readFileSync } from "node:fs";
import { openRegistry } from "../../../src/providers/open-registry";
import { startScriptedModel } from "../../../src/testing/scripted-model";
import { describeSharedSuite } from "../../../src/testing/shared-suite";
import { runChat } from "../../../src/testing/test-chat";
import { until } from "../wait";
import { describeWithChromium } from "./chromium";

/** The shared suite for an optional provider. `env` names its folder of definitions. */
export async function describeOptionalSuite(id, env = {}) {
  const registry = await openRegistry({ enabled: [id], readVariable: (name) => env[name] });

  describeWithChromium(id, () =>
    describeSharedSuite([registry.get(id)], { ...env, PATCHBAY_ENABLE: id }),
  );
}

export const html = (body, init = {}) =>
  new Response(`<!doctype html><meta charset="utf-8">${body}`, {
    ...init,
    headers: { "content-type": "text/html", ...init.headers },
  });

/**
 * A chat whose model calls one tool. It is approved if it asks, and `call` is it once it has ended or waits for a
 * person. `told()` waits for the chat's end, and gives the tool's result as the chat has it.
 */
export async function chatCalling({ server }, scene, tool, input) {
  const scripted = startScriptedModel(tool, input);
  const model = { name: "openaicompatible/scripted", fields: { base_url: scripted.baseUrl } };
  const call = (await runChat(server, scene, model, `Use ${tool}`)).at(-1);

  async function told() {
    const { messages } = await until(async () => {
      const chat = await server.request("GET", `/api/chats/${call.caller.id}`);

      return chat.status === "idle" && chat;
    });

    return messages.flatMap(({ parts }) => parts).findLast(({ result }) => result).result.content[0]
      .text;
  }

  return { call, told, [Symbol.dispose]: () => scripted[Symbol.dispose]() };
}

const browserOf = async ({ app }) => (await app.runtime.browsers.running).browser;

/** A click on the middle of what the selector finds on the page that is open, for `scene.useScreen`. */
export async function clickOn(server, selector) {
  const page = (await browserOf(server)).contexts().at(-1).pages().at(-1);
  const target = page.locator(selector).first();

  await target.scrollIntoViewIfNeeded();
  const { x, y, width, height } = await target.boundingBox();

  return { type: "click", x: x + width / 2, y: y + height / 2 };
}

/** The id of the server's Chromium, which is also that of its process group. */
export async function browserProcess(server) {
  const session = await (await browserOf(server)).newBrowserCDPSession();
  const { processInfo } = await session.send("SystemInfo.getProcessInfo");
  await session.detach();

  return processInfo.find(({ type }) => type === "browser").id;
}

/** Kills the server's Chromium as a crash would, and waits until none of its processes is left. */
export async function killBrowser(server) {
  const pid = await browserProcess(server);

  process.kill(pid, "SIGKILL");
  await untilGone(pid);
}

export function untilGone(group) {
  return until(() => !livingProcesses().some((each) => each.group === group), "the browser's end");
}

export function livingProcesses() {
  return readdirSync("/proc")
    .filter((name) => /^\d+$/.test(name))
    .flatMap((pid) => {
      try {
        const [, name, state, parent, group] = /\((.*)\) (\w) (\d+) (\d+)/.exec(
          readFileSync(`/proc/${pid}/stat`, "utf8"),
        );

        return state === "Z" ? [] : { pid: +pid, name, parent: +parent, group: +group };
      } catch {
        // It ended meanwhile.
        return [];
      }
    });
}

export async function expectScreenshot({ url, token }, call) {
  const response = await fetch(`${url}/api/calls/${call.id}/screenshot`, {
    headers: { authorization: `Bearer ${token}` },
  });

  expect([call.hasScreenshot, Buffer.from(await response.bytes()).toString("hex", 0, 3)]).toEqual([
    true,
    "ffd8ff",
  ]);
}
