import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { declare, testProvider, textResult } from "./providers";

const SPECS = join(process.env.PATCHBAY_TEST_DATA ?? "", "specs");

const FILES = {
  github: "github/api.github.com.json.gz",
  hetzner: "hetzner/cloud.spec.json.gz",
  replicate: "replicate/openapi.json",
  slack: "slack/slack_web_openapi_v2.json.gz",
};

export const hasSpecs = Boolean(process.env.PATCHBAY_TEST_DATA) && existsSync(SPECS);

/** Providers with a tool for each operation in their vendor's description, in the vendor's words. */
export function providersFromSpecs() {
  return Object.entries(FILES).map(([id, file]) => {
    const bytes = readFileSync(join(SPECS, file));
    const spec = JSON.parse(Buffer.from(file.endsWith(".gz") ? Bun.gunzipSync(bytes) : bytes));

    const tools = Object.values(spec.paths)
      .flatMap(Object.values)
      .filter(({ operationId }) => operationId)
      .map((operation) => toTool(id, spec, operation));

    // A few long names are the same in their first 64 characters.
    const distinct = [...new Map(tools.map((tool) => [tool.name, tool])).values()];

    return testProvider(id, {
      getTools: () => distinct,
      executeTool: async (_client, name) => textResult(name),
    });
  });
}

function toTool(id, spec, { operationId, summary, description, parameters = [] }) {
  const properties = parameters
    .map((given) => (given.$ref ? spec.components.parameters[given.$ref.split("/").at(-1)] : given))
    .filter(({ name }) => /^[a-z]\w*$/.test(name))
    .map(({ name, description }) => [name, { type: "string", description }]);

  return declare(
    `${id}_${operationId.replace(/\W/g, "_")}`.slice(0, 64),
    Object.fromEntries(properties),
    { description: [summary, description].filter(Boolean).join("\n") || operationId },
  );
}
