import { and, eq, gt, sql } from "drizzle-orm";
import { type Caller, requirePerson } from "../identity/callers";
import { createLink, findLink, throwInvalidLink, useLink } from "../identity/links";
import { findPerson } from "../identity/people";
import { findScene } from "../identity/scene-store";
import { notFound, PatchbayError } from "../lib/errors";
import type { Db } from "../platform/db/database";
import { type LinkRow, links, members, type Role } from "../platform/db/schema/identity";
import type { Platform } from "../platform/platform";
import { changeAccess, type OpenScene, openScene, requireOwner } from "./authorize";

export interface InvitationView {
  id: string;
  role: Role;
  /** When set, only this address can use it. */
  email?: string;
  createdBy: string;
  expiresAt: Date;
}

export interface LinkPreview {
  kind: LinkRow["kind"];
  organisation?: string;
  role?: Role;
  email?: string;
}

export function createInvitation(
  app: Pick<Platform, "publicUrl" | "db">,
  caller: Caller,
  sceneId: string,
  { role, email }: { role: Role; email?: string },
): Promise<InvitationView & { url: string }> {
  return changeAccess(app.db, caller, sceneId, async (tx, scene) => {
    requireOwner(scene, "manage invitations");

    const invitation = {
      kind: "invitation",
      personId: caller.id,
      orgId: scene.orgId,
      role,
      email,
    } as const;
    const { row, url } = await createLink({ db: tx, publicUrl: app.publicUrl }, invitation);

    return { ...toInvitationView(row), url };
  });
}

export async function listInvitations(
  db: Db,
  caller: Caller,
  sceneId: string,
): Promise<{ items: InvitationView[] }> {
  const { orgId } = await openAsOwner(db, caller, sceneId);

  const rows = await db
    .select()
    .from(links)
    .where(and(eq(links.orgId, orgId), gt(links.expiresAt, sql`now()`)))
    .orderBy(links.id);

  return { items: rows.map(toInvitationView) };
}

export async function withdrawInvitation(
  db: Db,
  caller: Caller,
  sceneId: string,
  id: string,
): Promise<InvitationView> {
  const { orgId } = await openAsOwner(db, caller, sceneId);

  const [row] = await db
    .delete(links)
    .where(and(eq(links.id, id), eq(links.orgId, orgId)))
    .returning();
  if (!row) throw notFound("invitation", id);

  return toInvitationView(row);
}

/** Describes a link without using it, so that its page can say what it is for. */
export async function previewLink(db: Db, code: string): Promise<LinkPreview> {
  const { kind, orgId, role, email, personId } = await findLink(db, code);

  return {
    kind,
    organisation: orgId ? (await findScene(db, orgId))?.name : undefined,
    role: role ?? undefined,
    email: kind === "reset" ? (await findPerson(db, personId)).email : (email ?? undefined),
  };
}

/** For a person who has already signed up. */
export async function acceptInvitation(db: Db, caller: Caller, code: string): Promise<OpenScene> {
  requirePerson(caller, "accept invitations");
  const person = await findPerson(db, caller.id);

  const orgId = await db.transaction(async (tx) =>
    join(tx, await useLink(tx, code, ["invitation"]), person),
  );

  return openScene(db, caller, orgId);
}

/** Adds the person as a member, with the invitation's role. Returns the organisation's id. */
export async function join(
  tx: Db,
  { orgId, role, email }: LinkRow,
  person: { id: string; email?: string },
): Promise<string> {
  if (!orgId || !role) throwInvalidLink();

  if (email && email !== person.email) {
    throw new PatchbayError("forbidden", "This invitation is for another email address.", {
      field: "email",
    });
  }

  const added = await tx
    .insert(members)
    .values({ orgId, personId: person.id, role })
    .onConflictDoNothing()
    .returning();

  // Throwing rolls the transaction back, so the link still works for the person it was meant for.
  if (added.length === 0)
    throw new PatchbayError("conflict", "You are a member of this organisation already.");

  return orgId;
}

async function openAsOwner(db: Db, caller: Caller, sceneId: string): Promise<OpenScene> {
  const scene = await openScene(db, caller, sceneId);
  requireOwner(scene, "manage invitations");

  return scene;
}

function toInvitationView({ id, role, email, personId, expiresAt }: LinkRow): InvitationView {
  return { id, role: role ?? "member", email: email ?? undefined, createdBy: personId, expiresAt };
}
