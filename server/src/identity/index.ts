import { sql } from "drizzle-orm";
import { install, people } from "../platform/db/schema/people";
import { newId, newSecret } from "../platform/ids";
import type { Platform } from "../platform/platform";
import type { Identity } from "./context";
import { UNCLAIMED_EMAIL } from "./people";
import { Sessions } from "./sessions";

const INSTALL_ID = "install";

/** Loads the first owner's id and the session secret, and creates both on the first start. */
export async function openIdentity(
  platform: Pick<Platform, "publicUrl" | "db" | "keyring" | "log">,
  afterNewOrganisation: () => Promise<void>,
): Promise<Identity> {
  const { db, keyring } = platform;

  const row = await db.transaction(async (tx) => {
    // Servers that start together take turns.
    await tx.execute(sql`lock table ${install} in exclusive mode`);

    const [existing] = await tx.select().from(install);
    if (existing) return existing;

    const firstOwnerId = newId("per");
    await tx.insert(people).values({ id: firstOwnerId, name: "Owner", email: UNCLAIMED_EMAIL });

    const sealedSessionSecret = keyring.seal(INSTALL_ID, newSecret("pbs"));
    const [created] = await tx
      .insert(install)
      .values({ id: INSTALL_ID, firstOwnerId, sealedSessionSecret })
      .returning();

    return created;
  });

  return {
    firstOwnerId: row.firstOwnerId,
    sessions: new Sessions(platform, keyring.open(row.id, row.sealedSessionSecret)),
    afterNewOrganisation,
    operatorToken: newSecret("pbo"),
  };
}
