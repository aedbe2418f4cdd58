import { digest, newId, newSecret } from "../platform/ids";
import type { Platform } from "../platform/platform";
import { sceneTokens } from "../platform/schema/identity";
import { openScene, requirePerson } from "./access";
import type { Caller } from "./callers";

export interface NewToken {
  id: string;
  sceneId: string;
  name: string;
  /** Shown this once. Only its hash is stored. */
  token: string;
  createdAt: Date;
}

export async function createToken(
  platform: Platform,
  caller: Caller,
  sceneId: string,
  { name }: { name: string },
): Promise<NewToken> {
  await openScene(platform, caller, sceneId);
  requirePerson(caller, "make tokens");

  const token = newSecret("pbt");
  const [{ id, createdAt }] = await platform.db
    .insert(sceneTokens)
    .values({ id: newId("tok"), sceneId, name, hash: digest(token) })
    .returning();

  return { id, sceneId, name, token, createdAt };
}
