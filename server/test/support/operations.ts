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

/** As for imported tools, a name of over 50 characters is cut and ends in a digest. */
export const fitName = (name) =>
  name.length <= 50
    ? name
    : `${name.slice(0, 41).replace(/_$/, "")}_${Bun.SHA256.hash(name, "hex").slice(0, 8)}`;

export const toolNameOf = (id, operationId) => fitName(`${id}_${operationId.replace(/\W+/g, "_")}`);

/** Providers with a tool for each operation in their vendor's description, in the vendor's words. */
export function providersFromSpecs() {
  return Object.entries(FILES).map(([id, file]) => {
    const bytes = readFileSync(join(SPECS, file));
    const spec = JSON.parse(Buffer.from(file.endsWith(".gz") ? Bun.gunzipSync(bytes) : bytes));

    const tools = Object.values(spec.paths)
      .flatMap(Object.entries)
      .filter(([, { operationId }]) => operationId)
      .map(([method, operation]) => toTool(id, spec, method, operation));

    return testProvider(id, {
      getTools: () => tools,
      executeTool: async (_client, name) => textResult(name),
    });
  });
}

function toTool(id, spec, method, operation) {
  const { operationId, summary, description, parameters = [], requestBody } = operation;

  const resolve = (node) =>
    node?.$ref
      ? node.$ref
          .split("/")
          .slice(1)
          .reduce((parent, key) => parent[key], spec)
      : node;

  const body = resolve(resolve(requestBody)?.content?.["application/json"]?.schema);

  const properties = [
    ...parameters.map(resolve).map((given) => [given.name, { ...resolve(given.schema), ...given }]),
    ...Object.entries(body?.properties ?? {}).map(([name, schema]) => [name, resolve(schema)]),
  ]
    .filter(([name]) => /^[a-z]\w*$/.test(name))
    .map(([name, { description, enum: choices }]) => [name, { description, enum: choices }]);

  return declare(toolNameOf(id, operationId), Object.fromEntries(properties), {
    description: [summary, description].filter(Boolean).join("\n") || operationId,
    readOnly: method === "get",
  });
}
