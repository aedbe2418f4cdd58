/** A made-up answer site, for the definition in definitions/. Any password signs in, and every answer is the same. */
const PORT = 4764;

const LOGIN = `<h1>Oracle</h1><form method="post" action="/login">
  <label>Password <input type="password" name="password"></label> <button>Sign in</button></form>`;

const CHAT = `<h1>Oracle</h1><a href="/">New chat</a><main></main><p id="writing" hidden>Writing…</p>
  <textarea id="prompt" aria-label="Prompt"></textarea> <button id="send">Send</button>
  <dialog id="sources">
    <a href="https://tides.example/why#top"><div>Why Tides</div><div>Right to the minute</div></a>
    <a href="https://tides.example/why?utm_source=oracle">The same page</a>
    <a href="https://harbours.example/apps">Apps compared</a>
  </dialog>
  <script>
    send.onclick = async () => {
      const editor = document.getElementById("prompt");
      const body = editor.value;
      const answer = document.querySelector("main").appendChild(document.createElement("div"));

      editor.value = "";
      answer.className = "answer";
      writing.hidden = false;

      for (const piece of await (await fetch("/ask", { method: "POST", body })).json()) {
        answer.insertAdjacentHTML("beforeend", piece);
        await new Promise((resolve) => setTimeout(resolve, 100));
      }

      writing.hidden = true;
    };
  </script>`;

const PIECES = [
  '<p><b>Tides</b> is the one most sailors use <a href="https://tides.example/why#top">1</a>.</p>',
  "<table><tr><th>App<th>Price<tr><td>Tides<td>Free<tr><td>Ebb<td>$2</table>",
  '<p>That is all.</p><button class="show-sources" onclick="sources.showModal()">Sources</button>',
];

export async function answer(request: Request): Promise<Response> {
  const { pathname } = new URL(request.url);

  if (pathname === "/login") {
    const cookie = `oracle=${crypto.randomUUID()}; HttpOnly; Max-Age=86400`;

    return new Response(null, { status: 303, headers: { location: "/", "set-cookie": cookie } });
  }

  if (pathname === "/ask")
    return Response.json([`<h2>${Bun.escapeHTML(await request.text())}</h2>`, ...PIECES]);

  const page = request.headers.get("cookie")?.includes("oracle=") ? CHAT : LOGIN;

  return new Response(`<!doctype html><title>Oracle</title>${page}`, {
    headers: { "content-type": "text/html; charset=utf-8" },
  });
}

if (import.meta.main)
  console.log(
    `Oracle is at ${Bun.serve({ hostname: "127.0.0.1", port: PORT, fetch: answer }).url}`,
  );
