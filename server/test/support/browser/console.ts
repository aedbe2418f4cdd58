/** A server and a browser for tests of the console, at both of the sizes that it is made for. */
import { expect } from "bun:test";
import { readFileSync } from "node:fs";
import { createSetupLink } from "../../../src/access/sign-up";

export const SIZES = [
  { size: "phone", width: 390, height: 844 },
  { size: "desktop", width: 1280, height: 800 },
];

export const OWNER = { name: "Ann Okafor", email: "ann@example.test", password: "correct horse" };

const AXE = readFileSync(Bun.resolveSync("axe-core/axe.min.js", import.meta.dir), "utf8");

/** A page that is signed in as the first owner, who is also who the admin token is, and is in that scene. */
export async function openConsole(browser, server, scene, path = "/", viewport = SIZES[0]) {
  const link = await createSetupLink(server.app);
  if (link) await server.as().post("/api/auth/sign-up", { ...OWNER, code: link.split("#")[1] });

  // One session serves every page, since checking a password is slow on purpose.
  server.cookie ??= (
    await server
      .as()
      .send("POST", "/api/auth/sign-in", { ...OWNER, name: undefined, session: "cookie" })
  ).headers.getSetCookie()[0];
  const [, name, value] = /^([^=]+)=([^;]+)/.exec(server.cookie);

  const page = await browser.newPage(viewport);
  await page.context().addCookies([{ name, value, url: server.url }]);
  await page.addInitScript((id) => localStorage.setItem("patchbay.scene", id), scene.id);
  await page.goto(server.url + path);

  return page;
}

/**
 * Holds the page as it is now to axe's rules, to fitting its width, and to an empty console.
 * Chromium logs every 4xx answer, so `refused` names those that the test has provoked since the last look.
 */
export async function expectSound(page, { refused = [] } = {}) {
  const findings = await page.evaluate(`(async () => {
    if (!window.axe) { ${AXE} }

    const ending = document.getAnimations().filter((each) => each.effect.getTiming().iterations < Infinity);
    await Promise.allSettled(ending.map((each) => each.finished));

    const { violations } = await axe.run({ resultTypes: ["violations"] });
    const tooWide = [document.documentElement, ...document.querySelectorAll("main, .sheet-body")]
      .filter((each) => each.scrollWidth > each.clientWidth + 1);

    return [
      ...violations
        .filter(({ impact }) => impact === "serious" || impact === "critical")
        .map(({ id, nodes }) => id + ": " + nodes[0].html.slice(0, 200)),
      ...tooWide.map((each) => "It scrolls sideways: " + each.tagName),
    ];
  })()`);

  expect([...findings, ...page.problems]).toEqual([]);
  expect(page.refusals.splice(0)).toEqual(refused);
}
