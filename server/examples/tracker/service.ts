/** The task tracker that docs/guide.md writes a provider for. Its data lives in memory. */
import { Hono } from "hono";

const PORT = 4766;
const KEY = "tracker_demo_key";

export function trackerService(): Hono {
  const projects = [
    { id: "p1", name: "Website" },
    { id: "p2", name: "Office move" },
  ];
  const tasks = [
    { id: "t1", project: "p1", title: "Fix the signup form", state: "blocked" },
    { id: "t2", project: "p1", title: "Write the pricing page", state: "open" },
    { id: "t3", project: "p2", title: "Book the movers", state: "open" },
  ];
  const api = new Hono();

  api.use(async (c, next) =>
    c.req.header("authorization") === `Bearer ${KEY}`
      ? next()
      : c.json({ message: "Unknown key" }, 401),
  );

  api.get("/projects", (c) => c.json(projects));

  api.get("/projects/:id/tasks", (c) => {
    const id = c.req.param("id");
    if (!projects.some((project) => project.id === id))
      return c.json({ message: "No such project" }, 404);

    return c.json(tasks.filter(({ project }) => project === id));
  });

  api.get("/tasks/:id", (c) => {
    const task = tasks.find(({ id }) => id === c.req.param("id"));

    return task ? c.json(task) : c.json({ message: "No such task" }, 404);
  });

  api.post("/tasks/:id/close", (c) => {
    const task = tasks.find(({ id }) => id === c.req.param("id"));
    if (!task) return c.json({ message: "No such task" }, 404);

    task.state = "closed";

    return c.json(task);
  });

  return api;
}

if (import.meta.main) {
  const { url } = Bun.serve({ hostname: "127.0.0.1", port: PORT, fetch: trackerService().fetch });

  console.log(`Tracker is at ${url.origin}, and its key is ${KEY}`);
}
