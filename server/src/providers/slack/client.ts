import {
  type ClientConfig,
  type ErrorReading,
  Http,
  HttpError,
  PatchbayError,
  type Reply,
} from "patchbay";
import { readError } from "./errors";
import { OneUser } from "./replies";

const NAMES_LAST_MS = 3_600_000;
const MOST_LOOKUPS = 40;

const GET_USER_TOKEN =
  "A person must reconnect the account and allow search, or paste a user token with the scope search:read into it.";

/** What one account needs besides `http`, which uses the bot's token. */
export class SlackClient {
  private readonly names = new Map<string, string>();
  private namesSince = Date.now();

  constructor(private readonly config: ClientConfig) {}

  /** Uses the token of the person who installed the app, since Slack lets no bot search. */
  asUser(): Http {
    const { baseUrl, fields } = this.config;

    if (!fields.user_token) {
      throw new PatchbayError(
        "not_configured",
        "Slack searches only with a user token, and this account has none, or it was revoked.",
        { suggestion: `${GET_USER_TOKEN} Until then, use slack_list_messages.` },
      );
    }

    return new Http({
      service: "Slack",
      baseUrl,
      headers: { authorization: `Bearer ${fields.user_token}` },
      readError: readUserError,
    });
  }

  /** People's names by id. Each costs a request, so they are remembered, and some may be missing. */
  async namesOf(http: Http, ids: string[]): Promise<Map<string, string>> {
    if (Date.now() - this.namesSince > NAMES_LAST_MS) {
      this.names.clear();
      this.namesSince = Date.now();
    }

    const unknown = [...new Set(ids)].filter((id) => !this.names.has(id));
    await Promise.all(unknown.slice(0, MOST_LOOKUPS).map((id) => this.lookUp(http, id)));

    return this.names;
  }

  private async lookUp(http: Http, id: string): Promise<void> {
    try {
      const { user } = await http.get("/users.info", { query: { user: id }, schema: OneUser });
      this.names.set(id, user.name);
    } catch (thrown) {
      // The messages are worth having with an id in place of a name.
      if (!(thrown instanceof HttpError)) throw thrown;
    }
  }
}

function readUserError(reply: Reply): ErrorReading | undefined {
  const reading = readError(reply);
  if (reading?.code !== "credential_rejected") return reading;

  return {
    ...reading,
    message: `${reading.message}, for the user token that only search needs`,
    suggestion: GET_USER_TOKEN,
  };
}
