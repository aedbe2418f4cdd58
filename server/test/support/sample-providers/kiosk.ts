/** A small site with a login, and a provider whose tools do in the browser whatever a test says. */
import { withBrowser, z } from "patchbay";
import { html } from "../browser/browser-providers";
import { testProvider } from "../providers";

const AT = (top) => `style="position:absolute;left:20px;top:${top}px;width:200px;height:30px"`;

/** Where its controls are, in the page's pixels. */
export const [USER, SIZE, SEND] = [20, 70, 120].map((top) => ({
  type: "click",
  x: 100,
  y: top + 15,
}));

export function startKiosk() {
  const kiosk = { work: undefined, posted: [], pages: {} };

  const site = Bun.serve({
    hostname: "127.0.0.1",
    port: 0,
    async fetch(request) {
      const { pathname } = new URL(request.url);
      if (kiosk.pages[pathname]) return kiosk.pages[pathname](request);

      if (request.method === "POST") {
        const form = Object.fromEntries(await request.formData());
        const cookie = `session=session-of-${form.user}-0123456789; HttpOnly; Max-Age=600`;
        kiosk.posted.push(form);

        return new Response(null, {
          status: 303,
          headers: { location: "/", "set-cookie": cookie },
        });
      }

      const [session, user] =
        /session-of-(\w+)-\d+/.exec(request.headers.get("cookie") ?? "") ?? [];

      return html(
        user
          ? `<h1>Hello ${user}</h1><p>${session}</p>`
          : `<form method="post" onsubmit="return confirm('Sign in?')">
              <input name="user" placeholder="User" ${AT(20)}>
              <select name="size" ${AT(70)}><option>Small<option>Large</select>
              <button ${AT(120)}>Sign in</button></form>`,
      );
    },
  });

  const toolOf = (tool, name, readOnly) =>
    tool({
      name: `kiosk_${name}`,
      description: "Does in the browser what the test says.",
      readOnly,
      input: z.object({}),
      run: (_input, context) => withBrowser((tab) => kiosk.work(tab, context)),
    });

  return Object.assign(kiosk, {
    url: site.url.origin,
    host: site.url.host,
    provider: testProvider("kiosk", {
      tools: (tool) => [toolOf(tool, "read", true), toolOf(tool, "write")],
    }),
    stop: () => site.stop(true),

    /** Has the person sign in if the site asks, and gives the page's text. */
    async greet(tab) {
      await tab.open(kiosk.url);

      if (await tab.shows("button")) {
        await tab.handOver("Sign in to the kiosk.", {
          isSignIn: true,
          until: () => tab.shows("h1"),
          links: [{ label: "Help", url: "https://kiosk.example/help" }],
        });
      }

      return tab.step("read the greeting", (page) => page.locator("body").innerText());
    },

    async open(server) {
      const scene = await server.newScene();
      const account = await scene.connect("kiosk", { api_key: "kiosk-secret-key" });

      return Object.assign(scene, { account });
    },
  });
}

/** The call once it has ended. */
export async function ended(server, { id }) {
  while (true) {
    const call = await server.get(`/api/calls/${id}`);
    if (call.finishedAt) return call;

    await Bun.sleep(20);
  }
}
