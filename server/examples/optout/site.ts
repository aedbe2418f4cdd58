const PAGES: Record<string, string> = {
  "/search": '<p class="person"><a href="/person/1">A listing in your name</a></p>',
  "/optout":
    '<form action="/done"><input name="url"><input name="email"><button>Remove</button></form>',
};

export function answer({ pathname, searchParams }: URL): Response {
  const isComplete = searchParams.get("url")?.endsWith("/person/1") && searchParams.get("email");
  const body =
    PAGES[pathname] ?? (isComplete ? "<h1>Request received</h1>" : "<h1>No such listing</h1>");

  return new Response(body, { headers: { "content-type": "text/html" } });
}

export const startSite = (port = 0): Bun.Server<undefined> =>
  Bun.serve({ hostname: "127.0.0.1", port, fetch: ({ url }) => answer(new URL(url)) });

if (import.meta.main) console.log(startSite(4761).url.href);
