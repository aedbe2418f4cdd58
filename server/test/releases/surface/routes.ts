/** The routes of a running server: those that it describes, and the few that it does not. */
import { findBreaks } from "../../../contract/compatibility";
import type { Description } from "../../../contract/description";
import { request, TOKEN } from "./install";
import { withoutProse } from "./without-prose";

export interface Answer {
  status: number;
  mediaType: string;
  /** The names in a JSON answer. */
  fields?: string[];
}

export interface Routes extends Description {
  /** By method and path. */
  answers: Record<string, Answer>;
}

/** Routes outside the description, and those whose answers it leaves to their own standards. */
const PROBES = [
  "GET /health",
  "GET /metrics",
  "GET /mcp",
  "POST /mcp",
  "DELETE /mcp",
  "GET /.well-known/oauth-protected-resource",
  "GET /.well-known/oauth-protected-resource/mcp",
  "GET /.well-known/oauth-authorization-server",
  "GET /manifest.webmanifest",
];

export async function readRoutes(url: string): Promise<Routes> {
  const { paths, components } = await request<Description>(`${url}/api/openapi.json`);
  const answers = await Array.fromAsync(PROBES, async (probe) => [probe, await ask(url, probe)]);

  return { ...withoutProse({ paths, components }), answers: Object.fromEntries(answers) };
}

async function ask(url: string, probe: string): Promise<Answer> {
  const [method, path] = probe.split(" ");
  const response = await fetch(url + path, {
    method,
    headers: path === "/metrics" ? { authorization: `Bearer ${TOKEN}` } : {},
  });

  const [mediaType] = (response.headers.get("content-type") ?? "").split(";");
  const text = await response.text();

  return {
    status: response.status,
    mediaType,
    fields: mediaType.endsWith("json") ? Object.keys(JSON.parse(text)) : undefined,
  };
}

export function compareRoutes(released: Routes, today: Routes): string[] {
  const changed = Object.entries(released.answers).flatMap(([probe, old]) => {
    const now = today.answers[probe];
    if (!now) return [`${probe} is no longer checked`];

    // The console answers any unknown page with HTML, so the status alone would not tell.
    if (now.status !== old.status || now.mediaType !== old.mediaType)
      return [
        `${probe} answers ${now.status} ${now.mediaType}, and not ${old.status} ${old.mediaType}`,
      ];

    return (old.fields ?? [])
      .filter((field) => !now.fields?.includes(field))
      .map((field) => `${probe} no longer answers with ${field}`);
  });

  return [...findBreaks(released, today), ...changed];
}
