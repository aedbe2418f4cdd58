import { and, eq, isNotNull } from "drizzle-orm";
import { isAccountRow } from "../../accounts/secrets/vault";
import { inOrganisation, type Scene } from "../../identity/scene-store";
import { PatchbayError } from "../../lib/errors";
import type { Db } from "../../platform/db/database";
import type { AssetRow } from "../../platform/db/schema/assets";
import { policies } from "../../platform/db/schema/calls";
import { scenes } from "../../platform/db/schema/identity";
import type { UnifiedProvider } from "../../providers/unified";

/** Where tools are named after their account, renaming it would bypass policy rules for those tools. */
export async function refuseRenameUnderRules(
  db: Db,
  { scene, provider }: { scene: Scene; provider: UnifiedProvider },
  row: AssetRow,
): Promise<void> {
  if (!provider.separateAccounts || !isAccountRow(row)) return;

  const [rule] = await db
    .select({ tool: policies.tool })
    .from(policies)
    .innerJoin(scenes, eq(scenes.id, policies.sceneId))
    .where(
      and(
        inOrganisation(scene.orgId),
        eq(policies.provider, provider.id),
        isNotNull(policies.tool),
      ),
    )
    .limit(1);

  if (rule) {
    throw new PatchbayError(
      "forbidden",
      `Only an owner may rename this account, since rules name tools of ${provider.name}.`,
      {
        field: "name",
      },
    );
  }
}
