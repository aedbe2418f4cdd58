/** The control API, which makes, lists and ends sandboxes. */

import type { Http } from "patchbay";
import { z } from "zod";
import { unlessGone } from "./errors";
import { CreatedSandbox, SandboxFacts } from "./replies";

export interface SandboxSettings {
  template: string;
  hasInternet: boolean;
  sceneId: string;
}

export function createSandbox(
  http: Http,
  { template, hasInternet, sceneId }: SandboxSettings,
  lifeSeconds: number,
): Promise<z.infer<typeof CreatedSandbox>> {
  return http.post("/sandboxes", {
    json: {
      templateID: template,
      timeout: lifeSeconds,
      // Without this, whoever knows the id can run commands, and the id is in every public URL.
      secure: true,
      allow_internet_access: hasInternet,
      metadata: { createdBy: "patchbay", sceneId },
    },
    schema: CreatedSandbox,
  });
}

/** Sets how long it lives from now. False if it is gone. */
export async function setLife(http: Http, id: string, seconds: number): Promise<boolean> {
  const request = http.post("/sandboxes/{id}/timeout", {
    params: { id },
    json: { timeout: seconds },
    // It is safe to repeat, and does not count as the tool's write.
    readOnly: true,
  });

  return (await request.then(() => true, unlessGone)) ?? false;
}

/** False if it was gone already. */
export async function killSandbox(
  http: Http,
  id: string,
  { retry = false }: { retry?: boolean } = {},
): Promise<boolean> {
  const request = http.delete("/sandboxes/{id}", { params: { id }, readOnly: retry });

  return (await request.then(() => true, unlessGone)) ?? false;
}

export function findSandbox(http: Http, id: string): Promise<SandboxFacts | undefined> {
  return http.get("/sandboxes/{id}", { params: { id }, schema: SandboxFacts }).catch(unlessGone);
}

export async function listSandboxes(
  http: Http,
  { state, limit, cursor }: { state: "running" | "paused"; limit: number; cursor?: string },
): Promise<{ sandboxes: SandboxFacts[]; nextCursor?: string }> {
  const { value, headers } = await http.page("/v2/sandboxes", {
    query: { state, limit, nextToken: cursor },
    schema: z.array(SandboxFacts),
  });

  return { sandboxes: value, nextCursor: headers.get("x-next-token") || undefined };
}
