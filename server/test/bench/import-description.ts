/** Imports the description at the given path, and prints how long that took and how long other requests waited. */
import { upload } from "../support/descriptions";
import { spawnPatchbay } from "../support/patchbay";
import { scratchFolder } from "../support/scratch";

const [path] = process.argv.slice(2);
if (!path) throw new Error("Give the path of an OpenAPI description.");

await using server = await spawnPatchbay({ PATCHBAY_DATA_DIR: scratchFolder() });
const scene = await server.newScene();

const waits = [];
let isDone = false;

const polling = (async () => {
  while (!isDone) {
    const asked = performance.now();
    await server.get("/health");
    waits.push(performance.now() - asked);
    await Bun.sleep(5);
  }
})();

const began = performance.now();
const spec_file = await upload(scene, await Bun.file(path).bytes());
await scene.connect("openapi", { name: "Big", spec_file, base_url: server.url });
const { items, failures } = await scene.tools();
const took = performance.now() - began;

isDone = true;
await polling;

for (const { tool, error } of failures) console.log(tool ?? "The account", error.message);
console.log(`${items.length} tools listed after ${Math.round(took)} ms.`);
console.log(
  `The longest of ${waits.length} waits for /health: ${Math.round(Math.max(...waits))} ms.`,
);
