/** A small notes service on loopback, for the demo. It keeps its notes in memory. */
import { Hono } from "hono";

interface Note {
  id: string;
  folder: string;
  title: string;
  text: string;
  isOutdated?: boolean;
}

/** The demo connects Work and Home. Club is left for a reader of the guide to connect. */
export const NOTEBOOK_KEYS = {
  Work: "nb_demo_work_5c1f9a",
  Home: "nb_demo_home_e27b40",
  Club: "nb_demo_club_91d3c7",
};

function seedNotes(): Map<string, Note[]> {
  const work: Note[] = [
    {
      id: "w1",
      folder: "projects",
      title: "Launch plan",
      text: "Launch on 14 March. Freeze a week before.",
    },
    {
      id: "w2",
      folder: "meetings",
      title: "Monday stand-up",
      text: "The launch page still needs screenshots.",
    },
    {
      id: "w3",
      folder: "projects",
      title: "Old roadmap",
      text: "Replaced by the launch plan.",
      isOutdated: true,
    },
  ];
  const home: Note[] = [
    {
      id: "h1",
      folder: "recipes",
      title: "Lentil soup",
      text: "Red lentils, cumin, lemon. 25 minutes.",
    },
    {
      id: "h2",
      folder: "trips",
      title: "Lake weekend",
      text: "Launch the canoe from the north pier.",
    },
  ];
  const club: Note[] = [
    { id: "c1", folder: "events", title: "Summer regatta", text: "Boats out at nine, on 21 June." },
  ];

  return new Map([
    [NOTEBOOK_KEYS.Work, work],
    [NOTEBOOK_KEYS.Home, home],
    [NOTEBOOK_KEYS.Club, club],
  ]);
}

export function startNotebookService(): { url: string; stop(): void } {
  const notesByKey = seedNotes();
  const api = new Hono<{ Variables: { notes: Note[] } }>();

  api.use(async (c, next) => {
    const notes = notesByKey.get(c.req.header("authorization")?.replace("Bearer ", "") ?? "");
    if (!notes) return c.json({ message: "Unknown key" }, 401);

    c.set("notes", notes);

    return next();
  });

  api.get("/folders", (c) => {
    const folders = Map.groupBy(c.get("notes"), (note) => note.folder);

    return c.json([...folders].map(([name, notes]) => ({ name, count: notes.length })));
  });

  api.get("/notes", (c) => {
    const { folder, q = "" } = c.req.query();
    const inFolder = c.get("notes").filter((note) => !folder || note.folder === folder);

    return c.json(
      inFolder.filter(({ title, text }) =>
        `${title} ${text}`.toLowerCase().includes(q.toLowerCase()),
      ),
    );
  });

  api.post("/notes", async (c) => {
    const note = { ...(await c.req.json<Omit<Note, "id">>()), id: crypto.randomUUID().slice(0, 8) };
    c.get("notes").push(note);

    return c.json(note, 201);
  });

  api.on(["GET", "DELETE"], "/notes/:id", (c) => {
    const notes = c.get("notes");
    const note = notes.find(({ id }) => id === c.req.param("id"));
    if (!note) return c.json({ message: "No such note" }, 404);

    if (c.req.method === "DELETE") notes.splice(notes.indexOf(note), 1);

    return c.json(note);
  });

  const server = Bun.serve({ hostname: "127.0.0.1", port: 0, fetch: api.fetch });

  return { url: server.url.origin, stop: () => void server.stop(true) };
}
