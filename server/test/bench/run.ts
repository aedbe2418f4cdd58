// `npm run bench`, or `npm run bench -- calls` for some of them.
import { removeScratch } from "../support/scratch";

/** Each is a file here whose default export yields rows of `measure`, `figure` and `reach`. */
const USUAL = ["calls", "first-token", "streams", "idle", "pages", "search"];

/** One takes ten minutes, and the other needs Chromium. */
const ONLY_WHEN_NAMED = ["soak", "scroll"];

const BENCHMARKS = [...USUAL, ...ONLY_WHEN_NAMED];

const wanted = process.argv.length > 2 ? process.argv.slice(2) : USUAL;
const unknown = wanted.find((name) => !BENCHMARKS.includes(name));
if (unknown)
  throw new Error(`There is no benchmark ${unknown}. They are: ${BENCHMARKS.join(", ")}.`);

// Bun's `fetch` makes at most 256 requests at a time, and reads this setting only as it starts.
if (!process.env.BUN_CONFIG_MAX_HTTP_REQUESTS) {
  const env = { ...process.env, BUN_CONFIG_MAX_HTTP_REQUESTS: "4096" };

  process.exit(
    await Bun.spawn(process.argv, { env, stdio: ["ignore", "inherit", "inherit"] }).exited,
  );
}

console.log("| Measure | Figure | Reach |\n| --- | --- | --- |");

try {
  for (const name of wanted) {
    for await (const { measure, figure, reach } of (await import(`./${name}`)).default())
      console.log(`| ${measure} | ${figure} | ${reach} |`);
  }
} finally {
  removeScratch();
}

process.exit(0);
