import { drizzleAdapter } from "better-auth/adapters/drizzle";
import { betterAuth } from "better-auth/minimal";
import { bearer } from "better-auth/plugins/bearer";
import { logins, people, sessions, verifications } from "../platform/db/schema/people";
import { newId } from "../platform/ids";
import type { Platform } from "../platform/platform";

const DAY_IN_SECONDS = 24 * 3600;

/**
 * better-auth manages passwords and sessions. Its own routes are not served: ours call it, so that
 * the API has one shape of error, one set of limits and one table of who may do what.
 */
export function createAuth(
  { db, log, publicUrl }: Pick<Platform, "publicUrl" | "db" | "log">,
  secret: string,
) {
  return betterAuth({
    secret,
    baseURL: publicUrl,
    database: drizzleAdapter(db, {
      provider: "pg",
      schema: { user: people, session: sessions, account: logins, verification: verifications },
    }),
    emailAndPassword: { enabled: true, disableSignUp: true },
    session: { expiresIn: 30 * DAY_IN_SECONDS, updateAge: DAY_IN_SECONDS },
    plugins: [bearer({ requireSignature: true })],
    advanced: {
      cookiePrefix: "patchbay",
      useSecureCookies: publicUrl.startsWith("https:"),
      database: { generateId: () => newId("ses") },
    },
    rateLimit: { enabled: false },
    telemetry: { enabled: false },
    // Only the message is logged: the other arguments may contain a query with its parameters.
    logger: { level: "error", log: (_level, message) => log.error(`better-auth: ${message}`) },
  });
}

export type Auth = ReturnType<typeof createAuth>;
