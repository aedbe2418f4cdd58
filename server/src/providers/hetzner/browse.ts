import { type BrowsableItem, type Browse, browseAccounts } from "patchbay";
import { firstMatches, pageOfCursor } from "patchbay/http";
import type { z } from "zod";
import { Image, Server, SshKey } from "./replies";
import { list } from "./requests";

const SOURCES: Record<string, { path: string; item: z.ZodType<BrowsableItem> }> = {
  server: {
    path: "/servers",
    item: Server.transform(({ id, name, ipv4, ipv6, serverType, location, image, createdAt }) => ({
      id: String(id),
      name,
      description: ipv4 ?? ipv6,
      metadata: { ipv4, ipv6, serverType, location, image, createdAt },
    })),
  },
  image: {
    path: "/images",
    item: Image.transform(({ id, name, description, type, architecture, createdAt }) => ({
      id: String(id),
      // Not the system's own name: pinned, that would stand for the image of one architecture.
      name: description || `Image ${id}`,
      description: name,
      metadata: { kind: type, architecture, createdAt },
    })),
  },
  ssh_key: {
    path: "/ssh_keys",
    item: SshKey.transform(({ id, name, fingerprint }) => ({
      id: String(id),
      name,
      metadata: { fingerprint },
    })),
  },
};

/** Hetzner matches only whole names, so a search reads on until a page has something. */
export const browse: Browse = async ({ sceneId, type, search = "", cursor }, { account, http }) => {
  if (type === "account" || !account) return browseAccounts(sceneId, "hetzner");

  const { path, item } = SOURCES[type];
  const isWanted = ({ name, description = "" }: BrowsableItem): boolean =>
    `${name} ${description}`.toLowerCase().includes(search.toLowerCase());

  const { items, nextPage } = await firstMatches(
    pageOfCursor(cursor),
    (page) => list(http, path, item, { page }),
    isWanted,
  );

  return { items, nextCursor: nextPage?.toString() };
};
