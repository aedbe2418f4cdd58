import type { ErrorReading, Reply } from "patchbay";
import { z } from "zod";

const Failure = z.object({ ok: z.literal(false), error: z.string(), needed: z.string().nullish() });

export const FIND_CHANNEL =
  "Find it with slack_list_channels. A private channel is hidden until a member invites the bot.";

const REJECTED: ErrorReading = { code: "credential_rejected" };
const BROKEN: ErrorReading = { code: "service_error" };
const NOT_OURS: ErrorReading = { suggestion: "The bot can change only messages that it posted." };

const notFound = (suggestion: string): ErrorReading => ({ code: "service_not_found", suggestion });

const READINGS: Record<string, ErrorReading> = {
  account_inactive: REJECTED,
  invalid_auth: REJECTED,
  not_authed: REJECTED,
  token_expired: REJECTED,
  token_revoked: REJECTED,

  ratelimited: { code: "service_rate_limited" },
  rate_limited: { code: "service_rate_limited" },
  fatal_error: BROKEN,
  internal_error: BROKEN,
  service_unavailable: BROKEN,

  channel_not_found: notFound(FIND_CHANNEL),
  message_not_found: notFound("Take the ts from slack_list_messages, in the same channel."),
  thread_not_found: notFound("Take the ts from slack_list_messages, in the same channel."),
  user_not_found: notFound("Find the person with slack_list_users."),
  users_not_found: notFound("Nobody has that address. Search by name with slack_list_users."),

  not_in_channel: {
    suggestion: "Join it with slack_join_channel, or have a member invite the bot.",
  },
  is_archived: { suggestion: "The channel is archived. A person must unarchive it first." },
  cant_delete_message: NOT_OURS,
  cant_update_message: NOT_OURS,
  already_reacted: { suggestion: "The reaction is there already, so nothing more is needed." },
  invalid_name: { suggestion: "Give the name of an emoji, such as thumbsup." },
  invalid_cursor: { field: "cursor", suggestion: "Begin again, without a cursor." },
};

/** Slack reports most failures inside a 200. */
export function readError({ json }: Reply): ErrorReading | undefined {
  const failure = Failure.safeParse(json).data;
  if (!failure) return undefined;

  const { error, needed } = failure;
  const suggestion = needed
    ? `A person must add the scope ${needed} to the Slack app, and install it again.`
    : undefined;

  return { message: error, suggestion, ...READINGS[error] };
}
