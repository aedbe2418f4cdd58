/** The providers, asset types and tools of a running server, with Patchbay's own tools. */
import type { JsonSchema } from "patchbay";
import { findInputBreaks } from "../../../contract/compatibility";
import { request } from "./install";
import { withoutProse } from "./without-prose";

export interface Tools {
  /** The ways to connect, by provider id. */
  providers: Record<string, string[]>;
  /** The fields of the form that creates one, by `provider/type`. */
  assetTypes: Record<string, JsonSchema>;
  /** The arguments, by tool name. */
  tools: Record<string, JsonSchema>;
}

interface Tool {
  name: string;
  inputSchema: JsonSchema;
}

interface Field {
  id: string;
  required?: boolean;
  default?: unknown;
  type: { kind: string; options?: { value: string }[]; min?: number; max?: number };
}

interface Provider {
  id: string;
  connectMethods: string[];
  assetTypes: { type: string; crud: { create?: { fields?: Field[] } } }[];
  tools: Tool[];
}

const FIELD_TYPES: Record<string, string> = { number: "number", toggle: "boolean" };

/** The server must send a model few enough tools that a chat has to search for them. */
export async function readTools(url: string): Promise<Tools> {
  const { items } = await request<{ items: Provider[] }>(`${url}/api/providers`);
  const scene = await request<{ id: string }>(`${url}/api/scenes`, { name: "Guard" });

  const tools = [
    ...items.flatMap((provider) => provider.tools),
    ...(await ownTools(readMcpTools(url, scene.id), "MCP")),
    ...(await ownTools(readChatTools(url, scene.id), "chats")),
  ];

  return {
    providers: Object.fromEntries(items.map(({ id, connectMethods }) => [id, connectMethods])),
    assetTypes: Object.fromEntries(
      items
        .flatMap(({ assetTypes }) => assetTypes)
        .map(({ type, crud }) => [type, formSchema(crud.create?.fields ?? [])]),
    ),
    tools: Object.fromEntries(
      tools.map(({ name, inputSchema }) => [name, withoutProse(inputSchema)]),
    ),
  };
}

/** One name may take other arguments in a chat than over MCP. */
async function ownTools(listing: Promise<Tool[]>, where: string): Promise<Tool[]> {
  return (await listing)
    .filter(({ name }) => name.startsWith("patchbay_"))
    .map((tool) => ({ ...tool, name: `${tool.name} (${where})` }));
}

async function readMcpTools(url: string, sceneId: string): Promise<Tool[]> {
  const { token } = await request<{ token: string }>(`${url}/api/scenes/${sceneId}/tokens`, {
    name: "Guard",
    compact: true,
  });

  const listing = { jsonrpc: "2.0", id: 1, method: "tools/list" };

  return (await request<{ result: { tools: Tool[] } }>(`${url}/mcp`, listing, token)).result.tools;
}

/** Only a model is told of these, so a local one notes its first request and refuses it. */
async function readChatTools(url: string, sceneId: string): Promise<Tool[]> {
  const asked = Promise.withResolvers<{ function: { name: string; parameters: JsonSchema } }[]>();

  await using model = Bun.serve({
    hostname: "127.0.0.1",
    port: 0,
    async fetch(incoming): Promise<Response> {
      if (incoming.method === "GET") return Response.json({ data: [{ id: "guard" }] });

      asked.resolve((await incoming.json()).tools ?? []);

      return Response.json({ error: { message: "That is all." } }, { status: 400 });
    },
  });

  await request(`${url}/api/providers/openaicompatible/crud`, {
    sceneId,
    type: "account",
    action: "create",
    fields: { base_url: `${model.url.origin}/v1` },
  });

  const chat = await request<{ id: string }>(`${url}/api/scenes/${sceneId}/chats`, {
    model: "openaicompatible/guard",
  });
  await request(`${url}/api/chats/${chat.id}/messages`, { text: "Hello" });

  return (await asked.promise).map(({ function: { name, parameters } }) => ({
    name,
    inputSchema: parameters,
  }));
}

function formSchema(fields: Field[]): JsonSchema {
  const schemaOf = ({ kind, options, min, max }: Field["type"]): JsonSchema => ({
    type: FIELD_TYPES[kind] ?? "string",
    enum: options?.map(({ value }) => value),
    minimum: min,
    maximum: max,
  });

  return {
    properties: Object.fromEntries(fields.map(({ id, type }) => [id, schemaOf(type)])),
    required: fields
      .filter((field) => field.required && field.default === undefined)
      .map(({ id }) => id),
  };
}

export function compareTools(released: Tools, today: Tools): string[] {
  const providers = Object.entries(released.providers).flatMap(([id, methods]) =>
    today.providers[id]
      ? methods
          .filter((method) => !today.providers[id].includes(method))
          .map((method) => `provider ${id} no longer connects by ${method}`)
      : [`provider ${id} was removed`],
  );

  return [
    ...providers,
    ...compareSchemas("asset type", released.assetTypes, today.assetTypes),
    ...compareSchemas("tool", released.tools, today.tools),
  ];
}

function compareSchemas(
  noun: string,
  released: Record<string, JsonSchema>,
  today: Record<string, JsonSchema>,
): string[] {
  return Object.entries(released).flatMap(([name, old]) =>
    today[name]
      ? findInputBreaks(old, today[name], `${noun} ${name}: input`)
      : [`${noun} ${name} was removed`],
  );
}
