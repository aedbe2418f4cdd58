import { expect, test } from "bun:test";
import { trackerService } from "../../examples/tracker/service";
import { connectMcp, textIn } from "../support/mcp/client";
import { startService } from "../support/service";
import { read, serveProvider, snippetsOf } from "./doc-pages";

const [smallestProvider] = snippetsOf("docs/reference/providers.md");

test("the smallest provider takes at most 20 lines, and works", async () => {
  using service = startService(() => ({ high: "06:12" }));

  await using server = await serveProvider(
    { "tides.ts": smallestProvider, "_shared.ts": "", "tides.test.ts": "" },
    { PATCHBAY_TIDES_BASE_URL: service.url },
  );

  const scene = await server.newScene();
  await scene.connect("tides", { api_key: "tides-key" });

  expect(smallestProvider.trim().split("\n").length).toBeLessThanOrEqual(20);
  expect(await scene.result("tides_get_forecast", { harbour: "St Ives" })).toEqual({
    high: "06:12",
  });
  expect(service.requests).toMatchObject([
    {
      path: "/harbours/St%20Ives/tides",
      query: { days: "1" },
      headers: { authorization: "Bearer tides-key" },
    },
  ]);
});

test("the README's asset type gives a picker, health, arguments by name and a permission", async () => {
  const replies = {
    "/harbours": [{ id: "h1", name: "St Ives" }],
    "/harbours/h1": { closed: true },
    "/harbours/h1/tides": { high: "06:12" },
    "/harbours/h2/tides": { high: "07:40" },
  };
  using service = startService(({ path }) => replies[path]);

  await using server = await serveProvider(
    { "tides.ts": snippetsOf("README.md")[0] },
    { PATCHBAY_TIDES_BASE_URL: service.url },
  );

  const scene = await server.newScene();
  await scene.connect("tides", { api_key: "tides-key" });
  const { items } = await scene.browse("tides", { type: "harbour" });
  const { id } = await scene.pin("tides", "harbour", items[0]);

  expect((await server.get(`/api/assets/${id}`)).health).toEqual({
    status: "red",
    reason: "Closed",
  });

  const agent = await scene.agent();
  expect(await agent.result("tides_get_forecast", { harbour: "h2" })).toEqual({ high: "07:40" });

  await server.ok("PUT", `${scene.path}/pinned-only/tides`, { enabled: true });
  expect((await agent.call("tides_get_forecast", { harbour: "h2" })).status).toBe("denied");
  expect(await agent.result("tides_get_forecast", { harbour: "St Ives" })).toEqual({
    high: "06:12",
  });
});

test("the guide's provider browses a parent and its children, and takes their pinned names", async () => {
  const guide = read("docs/guide.md");
  const tracker = trackerService();
  using service = startService(({ url, method, headers }) =>
    tracker.request(url, { method, headers }),
  );

  await using server = await serveProvider(
    { "tracker.ts": snippetsOf("docs/guide.md")[0] },
    { PATCHBAY_TRACKER_BASE_URL: service.url },
  );

  const scene = await server.newScene();
  const account = await scene.connect("tracker", { api_key: /--key (\w+)/.exec(guide)[1] });
  const healthOf = async ({ id }) => (await server.get(`/api/assets/${id}?refresh=true`)).health;
  expect((await healthOf(account)).status).toBe("green");

  const projects = (await scene.browse("tracker", { type: "project" })).items;
  expect(projects.map(({ name }) => name)).toEqual(["Website", "Office move"]);

  const tasks = (await scene.browse("tracker", { type: "task", parentId: projects[0].id })).items;
  expect(tasks.map(({ name }) => name)).toEqual(["Fix the signup form", "Write the pricing page"]);

  await scene.pin("tracker", "project", projects[0]);
  const task = await scene.pin("tracker", "task", tasks[0]);
  expect(await healthOf(task)).toEqual({ status: "red", reason: "Blocked" });

  const agent = await scene.agent();
  const closing = await agent.call("tracker_close_task", { task: "Fix the signup form" });
  expect(closing.status).toBe("awaiting_approval");
  expect(service.requests.filter(({ method }) => method === "POST")).toEqual([]);

  await server.post(`/api/calls/${closing.id}/approval`, { decision: "approve" });
  expect(await healthOf(task)).toEqual({ status: "green", reason: "Closed" });

  await using client = await connectMcp("modern", agent);
  const listed = await client.call("tracker_list_tasks", { project: "Website" });
  expect(JSON.parse(textIn(listed))).toEqual([
    { id: "t1", title: "Fix the signup form", state: "closed" },
    { id: "t2", title: "Write the pricing page", state: "open" },
  ]);
});
