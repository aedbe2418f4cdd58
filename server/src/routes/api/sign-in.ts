import { z } from "@hono/zod-openapi";
import type { Context } from "hono";
import { previewLink } from "../../access/invitations";
import { needsSetup, signUp } from "../../access/sign-up";
import { credentialsOf } from "../../identity/callers";
import { changePassword, resetPassword } from "../../identity/passwords";
import { getMe, whoIsSignedIn } from "../../identity/people";
import { type SignedIn, signIn, signOut } from "../../identity/sign-in";
import { clientAddress } from "../client-address";
import { type Route, route, setCookies } from "../route";
import { Id, Name } from "../schemas/common";
import { Email, LinkPreview, NewPassword, Person, Session } from "../schemas/people";

/** A web page asks for a cookie, so that scripts cannot read the session token. */
const SessionForm = z.enum(["bearer", "cookie"]).default("bearer");

const Password = z.string().max(1_000);

function sessionResponse(
  c: Context,
  form: z.output<typeof SessionForm>,
  { person, token, cookies }: SignedIn,
): z.input<typeof Session> {
  if (form === "bearer") return { person, token };

  setCookies(c, cookies);

  return { person };
}

export const signInRoutes: Route[] = [
  route({
    name: "getAuthStatus",
    method: "get",
    path: "/api/auth/status",
    summary: "Get this server's sign-up options, and who is signed in, if anyone",
    auth: "anyone",
    response: z.object({
      needsSetup: z.boolean(),
      openSignUp: z.boolean(),
      person: Person.optional(),
    }),
    async handle({ app, c }) {
      const { person, cookies } = await whoIsSignedIn(app, credentialsOf(c));
      setCookies(c, cookies);

      return { needsSetup: await needsSetup(app), openSignUp: app.config.openSignUp, person };
    },
  }),

  route({
    name: "previewLink",
    method: "post",
    path: "/api/auth/link",
    summary: "Preview a one-time link without using it",
    auth: "anyone",
    body: z.strictObject({ code: Id }),
    response: LinkPreview,
    handle: ({ app, body }) => previewLink(app.db, body.code),
  }),

  route({
    name: "signUp",
    method: "post",
    path: "/api/auth/sign-up",
    summary: "Sign up, and sign in",
    auth: "anyone",
    body: z.strictObject({
      name: Name,
      email: Email,
      password: NewPassword,
      code: Id.optional(),
      session: SessionForm,
    }),
    response: Session,
    handle: async ({ app, body, c }) =>
      sessionResponse(c, body.session, await signUp(app, clientAddress(app, c), body)),
  }),

  route({
    name: "signIn",
    method: "post",
    path: "/api/auth/sign-in",
    summary: "Sign in",
    auth: "anyone",
    body: z.strictObject({ email: Email, password: Password, session: SessionForm }),
    response: Session,
    handle: async ({ app, body, c }) =>
      sessionResponse(c, body.session, await signIn(app, clientAddress(app, c), body)),
  }),

  route({
    name: "signOut",
    method: "post",
    path: "/api/auth/sign-out",
    summary: "End this session",
    response: z.object({}),
    async handle({ app, caller, c }) {
      setCookies(c, await signOut(app, caller, credentialsOf(c)));

      return {};
    },
  }),

  route({
    name: "resetPassword",
    method: "post",
    path: "/api/auth/reset-password",
    summary: "Set a new password with a reset link's code",
    auth: "anyone",
    body: z.strictObject({ code: Id, password: NewPassword }),
    response: Person,
    handle: ({ app, body }) => resetPassword(app, body),
  }),

  route({
    name: "getMe",
    method: "get",
    path: "/api/me",
    summary: "Get the signed-in person",
    response: Person,
    handle: ({ app, caller }) => getMe(app.db, caller),
  }),

  route({
    name: "changePassword",
    method: "put",
    path: "/api/me/password",
    summary: "Change one's own password",
    body: z.strictObject({ currentPassword: Password, password: NewPassword }),
    response: Person,
    handle: ({ app, caller, body, c }) => changePassword(app, caller, clientAddress(app, c), body),
  }),
];
