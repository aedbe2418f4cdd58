/** The requests that tools, browsing and health share. */

import { type Http, PatchbayError, type Query } from "patchbay";
import type { NumberedPage } from "patchbay/http";
import { z } from "zod";
import { idOf } from "./arguments";
import { Action, Server } from "./replies";

/** The most that Hetzner gives. */
const PAGE_SIZE = 50;

/** So that one stalled request cannot use up the time of a call that is waiting. */
const READ_TIMEOUT_MS = 15_000;

const Paged = z.object({
  meta: z.object({ pagination: z.object({ next_page: z.number().nullish() }) }).optional(),
});

export const ServerReply = z.object({ server: Server.optional() });

export const ActionReply = z.object({ action: Action });

/** One page. Hetzner puts a list under the last word of its path. */
export async function list<Item>(
  http: Http,
  path: string,
  item: z.ZodType<Item>,
  query: Query,
): Promise<NumberedPage<Item>> {
  const key = path.slice(path.lastIndexOf("/") + 1);
  const schema = z.preprocess(
    (reply) => ({ paged: reply, lists: reply }),
    z.object({ paged: Paged, lists: z.object({ [key]: z.array(item) }) }),
  );

  const { paged, lists } = await http.get(path, {
    query: { ...query, per_page: PAGE_SIZE },
    schema,
  });

  return { items: lists[key], nextPage: paged.meta?.pagination.next_page ?? undefined };
}

export async function getServer(http: Http, reference: string): Promise<Server> {
  const id = idOf("server", reference);
  const { server } = await http.get("/servers/{id}", {
    params: { id },
    schema: ServerReply,
    timeoutMs: READ_TIMEOUT_MS,
  });
  if (server) return server;

  throw new PatchbayError("bad_reply", `Hetzner's answer about server ${id} contains no server.`);
}

export async function getAction(http: Http, id: number): Promise<Action> {
  const { action } = await http.get("/actions/{id}", {
    params: { id },
    schema: ActionReply,
    timeoutMs: READ_TIMEOUT_MS,
  });

  return action;
}

export function serverPath(reference: string, rest = ""): string {
  return `/servers/${idOf("server", reference)}${rest}`;
}
