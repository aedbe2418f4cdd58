/** A small job board with a login and a form, which the example definition drives. */
const PORT = 4763;

const JOBS = [
  { id: "1", title: "Harbour pilot", location: "Bergen", text: "Guide ships to their berths." },
  { id: "2", title: "Crane operator", location: "Porto", text: "Load and unload containers." },
];

export interface Received {
  name: string;
  resume?: { name: string; text: string };
}

export interface Site {
  url: string;
  applications: Received[];
  stop(): Promise<void>;
}

export function startSite(port: number = PORT): Site {
  const applications: Received[] = [];

  const server = Bun.serve({
    hostname: "127.0.0.1",
    port,
    routes: {
      "/jobs": ({ url }) => results(new URL(url).searchParams),
      "/jobs/:id": ({ params }) => {
        const job = JOBS.find(({ id }) => id === params.id);

        return job
          ? page(
              `<h1>${job.title}</h1><article>${job.text}</article><a class="apply" href="/apply">Apply</a>`,
            )
          : page("No such job.", 404);
      },
      "/login": {
        GET: () =>
          page(
            '<form method="post"><input type="password" placeholder="Any password"><button>Sign in</button></form>',
          ),
        POST: () => redirect("/apply", { "set-cookie": "member=yes; HttpOnly; Max-Age=86400" }),
      },
      "/apply": {
        GET: ({ cookies }) =>
          cookies.has("member")
            ? page(
                '<form method="post" enctype="multipart/form-data"><input name="name" placeholder="Your name"><input type="file" name="resume"><button>Send</button></form>',
              )
            : redirect("/login"),
        async POST(request) {
          const form = await request.formData();
          const file = form.get("resume");

          applications.push({
            name: String(form.get("name")),
            resume: file instanceof File ? { name: file.name, text: await file.text() } : undefined,
          });

          return page("We have your application.");
        },
      },
    },
    fetch: () => page("No such page.", 404),
  });

  return { url: server.url.origin, applications, stop: () => server.stop(true) };
}

function results(query: URLSearchParams): Response {
  const has = (text: string, name: string): boolean =>
    text.toLowerCase().includes(query.get(name)?.toLowerCase() ?? "");

  const links = JOBS.filter(
    (job) => has(job.title, "keywords") && has(job.location, "location"),
  ).map(
    ({ id, title, location }) =>
      `<p><a href="/jobs/${id}" data-location="${location}">${title}</a>`,
  );

  return page(`<div id="results">${links.join("")}</div>`);
}

function page(body: string, status = 200): Response {
  return new Response(`<!doctype html><meta charset="utf-8"><title>Quayside Jobs</title>${body}`, {
    status,
    headers: { "content-type": "text/html" },
  });
}

function redirect(location: string, headers: Record<string, string> = {}): Response {
  return new Response(null, { status: 303, headers: { location, ...headers } });
}

if (import.meta.main) console.log(`Quayside Jobs is at ${startSite().url}/jobs`);
