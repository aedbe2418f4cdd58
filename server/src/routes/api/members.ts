import { z } from "@hono/zod-openapi";
import {
  acceptInvitation,
  createInvitation,
  listInvitations,
  withdrawInvitation,
} from "../../access/invitations";
import { listMembers, removeMember, setRole } from "../../access/members";
import { type Route, route } from "../route";
import { Id, listOf } from "../schemas/common";
import { Email, Invitation, Member, NewInvitation } from "../schemas/people";
import { Role, Scene } from "../schemas/scenes";

export const memberRoutes: Route[] = [
  route({
    name: "listMembers",
    method: "get",
    path: "/api/scenes/:id/members",
    summary: "List the members of a scene's organisation",
    response: listOf(Member),
    handle: ({ app, caller, params }) => listMembers(app.db, caller, params.id),
  }),

  route({
    name: "changeMember",
    method: "patch",
    path: "/api/scenes/:id/members/:personId",
    summary: "Change a member's role",
    body: z.strictObject({ role: Role }),
    response: Member,
    handle: ({ app, caller, params, body }) =>
      setRole(app.db, caller, params.id, params.personId, body.role),
  }),

  route({
    name: "removeMember",
    method: "delete",
    path: "/api/scenes/:id/members/:personId",
    summary: "Remove a member, or leave",
    response: Member,
    handle: ({ app, caller, params }) => removeMember(app.db, caller, params.id, params.personId),
  }),

  route({
    name: "listInvitations",
    method: "get",
    path: "/api/scenes/:id/invitations",
    summary: "List the open invitations",
    response: listOf(Invitation),
    handle: ({ app, caller, params }) => listInvitations(app.db, caller, params.id),
  }),

  route({
    name: "createInvitation",
    method: "post",
    path: "/api/scenes/:id/invitations",
    summary: "Create an invitation link",
    body: z.strictObject({ role: Role.default("member"), email: Email.optional() }),
    response: NewInvitation,
    handle: ({ app, caller, params, body }) => createInvitation(app, caller, params.id, body),
  }),

  route({
    name: "withdrawInvitation",
    method: "delete",
    path: "/api/scenes/:id/invitations/:invitationId",
    summary: "Withdraw an invitation",
    response: Invitation,
    handle: ({ app, caller, params }) =>
      withdrawInvitation(app.db, caller, params.id, params.invitationId),
  }),

  route({
    name: "acceptInvitation",
    method: "post",
    path: "/api/invitations/accept",
    summary: "Join an organisation as the person who is signed in",
    body: z.strictObject({ code: Id }),
    response: Scene,
    handle: ({ app, caller, body }) => acceptInvitation(app.db, caller, body.code),
  }),
];
