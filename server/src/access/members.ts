import { and, eq, inArray, type SQL } from "drizzle-orm";
import { type Caller, requirePerson } from "../identity/callers";
import { type PersonView, toPersonView } from "../identity/people";
import { inOrganisation } from "../identity/scene-store";
import { notFound, PatchbayError } from "../lib/errors";
import type { Db } from "../platform/db/database";
import { links, members, type Role, scenes, sceneTokens } from "../platform/db/schema/identity";
import { people } from "../platform/db/schema/people";
import { changeAccess, openScene, requireOwner } from "./authorize";
import { revokeTokens } from "./tokens";

export interface MemberView extends PersonView {
  role: Role;
  joinedAt: Date;
}

export async function listMembers(
  db: Db,
  caller: Caller,
  sceneId: string,
): Promise<{ items: MemberView[] }> {
  const { orgId } = await openScene(db, caller, sceneId);
  requirePerson(caller, "list members");

  return { items: await loadMembers(db, orgId) };
}

export async function setRole(
  db: Db,
  caller: Caller,
  sceneId: string,
  personId: string,
  role: Role,
): Promise<MemberView> {
  return changeAccess(db, caller, sceneId, async (tx, scene) => {
    requireOwner(scene, "change roles");
    const member = await findMemberToChange(tx, scene.orgId, personId, role === "owner");
    await tx.update(members).set({ role }).where(isMember(scene.orgId, personId));
    if (role !== "owner") await withdrawInvitations(tx, scene.orgId, personId);

    return { ...member, role };
  });
}

/** Removes a member, or lets one leave. Their tokens and invitations would be a way back in, so those are revoked. */
export async function removeMember(
  db: Db,
  caller: Caller,
  sceneId: string,
  personId: string,
): Promise<MemberView> {
  return changeAccess(db, caller, sceneId, async (tx, scene) => {
    if (personId !== caller.id || caller.kind === "agent") requireOwner(scene, "remove members");

    const { orgId } = scene;
    const member = await findMemberToChange(tx, orgId, personId, false);
    await tx.delete(members).where(isMember(orgId, personId));
    await withdrawInvitations(tx, orgId, personId);

    const sceneIds = tx.select({ id: scenes.id }).from(scenes).where(inOrganisation(orgId));
    await revokeTokens(
      tx,
      eq(sceneTokens.createdBy, personId),
      inArray(sceneTokens.sceneId, sceneIds),
    );

    return member;
  });
}

async function findMemberToChange(
  tx: Db,
  orgId: string,
  personId: string,
  willBeOwner: boolean,
): Promise<MemberView> {
  const all = await loadMembers(tx, orgId);
  const member = all.find(({ id }) => id === personId);
  if (!member) throw notFound("member", personId);

  if (!willBeOwner && !all.some(({ id, role }) => role === "owner" && id !== personId)) {
    throw new PatchbayError("conflict", "An organisation must keep an owner.", {
      suggestion: "Make someone else an owner first.",
    });
  }

  return member;
}

async function loadMembers(db: Db, orgId: string): Promise<MemberView[]> {
  const rows = await db
    .select()
    .from(members)
    .innerJoin(people, eq(people.id, members.personId))
    .where(eq(members.orgId, orgId))
    .orderBy(members.createdAt, people.id);

  return rows.map((row) => ({
    ...toPersonView(row.people),
    role: row.members.role,
    joinedAt: row.members.createdAt,
  }));
}

function isMember(orgId: string, personId: string): SQL | undefined {
  return and(eq(members.orgId, orgId), eq(members.personId, personId));
}

async function withdrawInvitations(tx: Db, orgId: string, personId: string): Promise<void> {
  await tx.delete(links).where(and(eq(links.orgId, orgId), eq(links.personId, personId)));
}
