import { z } from "@hono/zod-openapi";
import { Role } from "./scenes";

export const Email = z.string().trim().toLowerCase().pipe(z.email().max(254));

export const NewPassword = z
  .string()
  .min(8, "it has fewer than 8 characters")
  .max(128, "it has more than 128 characters");

export const Person = z
  .object({ id: z.string(), name: z.string(), email: z.string().optional() })
  .openapi("Person");

export const Session = z
  .object({ person: Person, token: z.string().optional() })
  .openapi("Session");

export const Member = Person.extend({ role: Role, joinedAt: z.date() }).openapi("Member");

export const Invitation = z
  .object({
    id: z.string(),
    role: Role,
    email: z.string().optional(),
    createdBy: z.string(),
    expiresAt: z.date(),
  })
  .openapi("Invitation");

export const NewInvitation = Invitation.extend({ url: z.string() }).openapi("NewInvitation");

export const LinkPreview = z
  .object({
    kind: z.enum(["setup", "invitation", "reset"]),
    organisation: z.string().optional(),
    role: Role.optional(),
    email: z.string().optional(),
  })
  .openapi("LinkPreview");
