import { expect, test } from "bun:test";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { assetRef, toolContent, z } from "patchbay";
import { DOT } from "../support/images";
import { usePatchbay } from "../support/patchbay";
import { assetType, testProvider } from "../support/providers";
import { ROOT, scratchFolder } from "../support/scratch";

const SUITE = join(ROOT, "node_modules/@modelcontextprotocol/conformance");

const IMAGE = { type: "image", mimeType: "image/png", data: DOT };
const RESOURCE = {
  type: "resource",
  resource: { uri: "test://note", mimeType: "text/plain", text: "A note." },
};
const FILES = ["test://static-text", "test://static-binary", "test://template/123/data"];

/** The suite calls tools by these names. */
const TOOLS = {
  simple_text: () => "Some text.",
  image_content: () => toolContent(IMAGE),
  audio_content: () => toolContent({ type: "audio", mimeType: "audio/wav", data: btoa("RIFF") }),
  embedded_resource: () => toolContent(RESOURCE),
  multiple_content_types: () =>
    toolContent({ type: "text", text: "Three parts." }, IMAGE, RESOURCE),
  logging_tool: () => "Nothing is logged to a client.",
  streaming_elicitation: (_input, { ask }) => ask.confirm("Sure?"),
  error_handling: () => Promise.reject(new Error("On purpose.")),

  async tool_with_progress(_input, { progress }) {
    for (const step of [1, 2, 3]) {
      progress(`Step ${step}\n`);
      await Bun.sleep(200);
    }
  },
};

const fixture = testProvider("test", {
  assetTypes: [assetType("file", { contentTool: "test_read_file" })],
  tools: (tool) => [
    ...Object.entries(TOOLS).map(([name, run]) =>
      tool({ name: `test_${name}`, description: "A fixture.", readOnly: true, run }),
    ),
    tool({
      name: "test_read_file",
      description: "Reads a file.",
      readOnly: true,
      input: z.object({ file: assetRef("test_file") }),
      run: ({ file }) => (file.includes("binary") ? toolContent(IMAGE) : `This is ${file}.`),
    }),
  ],
});

/** The scenarios that need what Patchbay does not offer. docs/reference/mcp.md has the reasons. */
const NOT_OFFERED = [
  /^prompts-|^input-required-result-non-tool-request$/,
  /^logging-|^tools-call-with-logging$/,
  /^resources-(un)?subscribe$/,
  /^tools-call-(sampling|elicitation)$|^elicitation-/,
  /^input-required-result-(?!unsupported-methods)/,
];

/** Scenarios that pass but for these checks, which need the same. */
const CHECKS_NOT_OFFERED = {
  caching: ["sep-2549-prompts-list-caching-hints"],
  "server-stateless": [
    "sep-2575-server-rejects-undeclared-capability",
    "sep-2575-missing-capability-http-400",
  ],
};

const patchbay = usePatchbay({ providers: [fixture] });

/** Gives each required scenario's failed checks. The suite cannot send a token, so a proxy adds one. */
async function runSuite(revision) {
  const scene = await patchbay.newScene();
  await scene.connect("test", { api_key: "fixture-key" });
  for (const id of FILES) await scene.pin("test", "file", { id, name: id });
  const { token } = (await scene.agent()).client;

  await using proxy = Bun.serve({
    hostname: "127.0.0.1",
    port: 0,
    async fetch(request) {
      const { method, signal } = request;
      const headers = { ...request.headers.toJSON(), authorization: `Bearer ${token}` };

      return fetch(`${patchbay.url}/mcp`, {
        method,
        headers,
        signal,
        body: method === "POST" ? await request.bytes() : undefined,
      });
    },
  });

  const output = scratchFolder();
  const command = [
    join(SUITE, "dist/index.js"),
    "server",
    "--url",
    `${proxy.url}mcp`,
    "--requirements",
    revision,
    "-o",
    output,
  ];
  await Bun.spawn([process.execPath, ...command], {
    cwd: output,
    stdout: "ignore",
    stderr: "ignore",
  }).exited;

  const { server: required } = Bun.YAML.parse(
    readFileSync(join(SUITE, `requirements/${revision}.yaml`), "utf8"),
  );

  return required.map((scenario) => {
    const folder = readdirSync(output).find((name) =>
      new RegExp(`^server-${scenario}-\\d{4}`).test(name),
    );
    const checks = JSON.parse(readFileSync(join(output, folder, "checks.json"), "utf8"));

    expect(checks.length).toBeGreaterThan(0);

    return [
      scenario,
      checks.filter(({ status }) => ["FAILURE", "WARNING"].includes(status)).map(({ id }) => id),
    ];
  });
}

test.each(["2025-11-25", "2026-07-28"])(
  "the official suite for %s passes in all that is offered, and the docs have the counts",
  async (revision) => {
    const all = await runSuite(revision);
    const offered = all.filter(
      ([scenario]) => !NOT_OFFERED.some((pattern) => pattern.test(scenario)),
    );
    const passed = offered.filter(([, failed]) => failed.length === 0).length;

    expect(offered).toEqual(
      offered.map(([scenario]) => [scenario, CHECKS_NOT_OFFERED[scenario] ?? []]),
    );
    expect(readFileSync(join(ROOT, "docs/reference/mcp.md"), "utf8")).toContain(
      `| ${revision} | ${all.length} | ${passed} | ${offered.length - passed} | ${all.length - offered.length} |`,
    );
  },
);
