/** A made-up data broker, for the definition in definitions/. */
const PORT = 4761;

const SEARCH = `<h1>People</h1>
  <p class="person"><a href="/person/1">NAME</a>, Albany</p>
  <p class="person"><a href="/person/2">NAME</a>, Tulsa</p>`;

const NOBODY = `<h1>People</h1><p class="nobody">Nobody has just one name.</p>`;

const FORM = `<h1>Remove a listing</h1><form method="post" action="/done">
  <p><label>Listing <input name="url"></label>
  <p><label>Email <input name="email"></label>
  <p><label><input type="checkbox" name="person"> I am a person</label>
  <p><button>Remove</button></form>`;

export function answer({ pathname, searchParams }: URL, form: URLSearchParams): Response {
  const name = Bun.escapeHTML(searchParams.get("name") ?? "");
  const isComplete =
    form.get("url")?.includes("/person/") && form.get("email") && form.get("person");

  const pages: Record<string, string> = {
    "/search": name.includes(" ") ? SEARCH.replaceAll("NAME", name) : NOBODY,
    "/optout": FORM,
    "/done": isComplete ? "<h1>Request received</h1>" : "<h1>The form is not complete</h1>",
  };

  return new Response(`<!doctype html><title>Lantern</title>${pages[pathname] ?? "Not found"}`, {
    status: pathname in pages ? 200 : 404,
    headers: { "content-type": "text/html; charset=utf-8" },
  });
}

if (import.meta.main) {
  const { url } = Bun.serve({
    hostname: "127.0.0.1",
    port: PORT,
    fetch: async (request) =>
      answer(new URL(request.url), new URLSearchParams(await request.text())),
  });

  console.log(`Lantern is at ${url}`);
}
