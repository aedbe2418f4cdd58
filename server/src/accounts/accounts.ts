import { and, eq, like, type SQL } from "drizzle-orm";
import type { Asset } from "../job-provider";
import { PatchbayError, quote } from "../lib/errors";
import { canonicalJson } from "../lib/json";
import { Topic } from "../platform/bus/bus";
import type { Keyring } from "../platform/crypto/keyring";
import { type AssetRow, assets } from "../platform/db/schema/assets";
import { type GrantRow, grants } from "../platform/db/schema/oauth";
import type { Platform } from "../platform/platform";
import { ACCOUNT_TYPE } from "../providers/definition";
import type { UnifiedProvider } from "../providers/unified";
import { secretsIn } from "./oauth/token-reply";
import { MIN_DISTINCT_LENGTH } from "./secrets/encodings";
import { Redactor } from "./secrets/redactor";
import { openSecrets, type Secrets, toProviderAsset } from "./secrets/vault";

/** An account was edited or removed. The subject is its asset's id. */
export const ACCOUNT_CHANGED = new Topic("account.changed");

/** An account with its secrets decrypted. */
export interface Account {
  /** `provider:ast_…`. */
  id: string;
  provider: string;
  name: string;
  version: number;
  /** Its non-secret fields except the name, as JSON. A change may mean a different service. */
  settings: string;
  asset: Asset;
  /** Redacts this account's secrets, and those of the organisation's other accounts. */
  redactor: Redactor;
  /** For an OAuth account: its grant, and its recent access tokens. */
  grant?: { id: string; accessTokens: string[] };
  /** Why it cannot be used. */
  problem?: PatchbayError;
}

export interface OrgAccounts {
  accounts: Account[];
  /** For work that has no account of its own. */
  redactor: Redactor;
}

export function isAccountOf(orgId: string): SQL | undefined {
  return and(eq(assets.sceneId, orgId), like(assets.type, `%/${ACCOUNT_TYPE}`));
}

export async function loadAccounts(
  app: Pick<Platform, "publicUrl" | "db" | "keyring">,
  orgId: string,
): Promise<OrgAccounts> {
  const rows = await app.db
    .select({ row: assets, grant: grants })
    .from(assets)
    .leftJoin(grants, eq(grants.id, assets.grantId))
    .where(isAccountOf(orgId))
    .orderBy(assets.id);

  const opened = rows.map(({ row, grant }) => {
    const { secrets, problem } = tryToOpen(app.keyring, row);
    const tokens = openOr([], () =>
      grant ? secretsIn(app.keyring.open(grant.id, grant.sealedTokens)) : [],
    );
    const dead = grant?.deadReason ? needsReconnect(app, row, grant) : undefined;

    return {
      row,
      secrets,
      hidden: [...toHide(row, secrets), ...tokens.secrets],
      problem: dead ?? problem ?? tokens.problem,
    };
  });

  const shared = new Redactor(
    opened.flatMap(({ hidden }) => hidden).filter(({ length }) => length >= MIN_DISTINCT_LENGTH),
  );

  const accounts = opened.map(({ row, secrets, hidden, problem }) => ({
    id: `${row.provider}:${row.id}`,
    provider: row.provider,
    name: row.name,
    version: row.version,
    settings: canonicalJson({ ...row.fields, name: undefined }),
    asset: toProviderAsset(row, secrets),
    grant: row.grantId ? { id: row.grantId, accessTokens: [] } : undefined,
    redactor: new Redactor(hidden, shared),
    problem,
  }));

  return { accounts, redactor: shared };
}

/** The link is in the message, since some clients show nothing else. */
export function needsReconnect(
  { publicUrl }: Pick<Platform, "publicUrl">,
  account: { id: string; name: string },
  { deadReason }: Pick<GrantRow, "deadReason">,
): PatchbayError {
  return new PatchbayError(
    "needs_reconnect",
    `${quote(account.name)} must be reconnected: ${deadReason}. A person can do that at ${publicUrl}/reconnect/${account.id}`,
  );
}

/** Returns a decryption error as `problem`, so that one damaged row does not break other accounts. */
export function tryToOpen(keyring: Keyring, row: AssetRow): Opened<Secrets> {
  return openOr({}, () => openSecrets(keyring, row));
}

type Opened<T> = { secrets: T; problem?: PatchbayError };

function openOr<T>(empty: NoInfer<T>, open: () => T): Opened<T> {
  try {
    return { secrets: open() };
  } catch (thrown) {
    if (!(thrown instanceof PatchbayError)) throw thrown;

    return { secrets: empty, problem: thrown };
  }
}

/**
 * A secret that equals a plain field is not redacted: local services often use the user name as the
 * password, and that is visible anyway.
 */
function toHide(row: AssetRow, secrets: Secrets): string[] {
  const shown = Object.values(row.fields);

  return Object.values(secrets).filter((secret) => !shown.includes(secret));
}

export function accountsOf({ accounts }: OrgAccounts, provider: UnifiedProvider): Account[] {
  return accounts.filter((account) => account.provider === provider.id);
}

/**
 * The account that `wanted` names, or else the only one. It never guesses: if the choice is
 * ambiguous, the error lists the accounts.
 */
export function chooseAccount(
  provider: UnifiedProvider,
  choices: Account[],
  wanted: unknown,
): Account {
  const field = "accountId";

  if (wanted === undefined || wanted === null || wanted === "") {
    if (choices.length === 1) return choices[0];
    if (choices.length === 0) throw notConnected(provider);

    throw new PatchbayError(
      "account_required",
      `Say which ${provider.name} account to use: ${describeAccounts(choices)}.`,
      {
        field,
        suggestion: "Pass one of those ids as accountId.",
      },
    );
  }

  const account = choices.find(({ id, asset }) => wanted === id || wanted === asset.id);
  if (account) return account;

  throw new PatchbayError(
    "unknown_account",
    `That accountId is not one of the ${provider.name} accounts to choose from: ${describeAccounts(choices) || "there are none"}.`,
    {
      field,
      suggestion:
        choices.length > 0 ? "Pass one of those ids as accountId." : "Leave accountId out.",
    },
  );
}

export function describeAccounts(accounts: Account[]): string {
  return accounts.map(({ id, name }) => `${quote(name)} (${id})`).join(", ");
}

export function notConnected(provider: UnifiedProvider): PatchbayError {
  return new PatchbayError("not_connected", `No ${provider.name} account is connected.`, {
    suggestion: "A person must connect one first.",
  });
}
