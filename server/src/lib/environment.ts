/** How a provider finds accounts in the server's environment variables. */

export interface EnvironmentContext {
  /** A variable's trimmed value. A blank one counts as unset. */
  read(name: string): string | undefined;
  /** Where the provider's requests go, when its `api` has a fixed address. */
  baseUrl?: string;
}

export interface EnvironmentAccount {
  /** The variable that the account is known by, from one start to the next. */
  variable: string;
  /** Values for the account's form. */
  fields: Record<string, string | undefined>;
  /** The default is made of the provider's name and the variable. */
  name?: string;
  /** Stored instead of the form's values. It may contain fields that no form accepts. */
  stored?: { fields: Record<string, string>; secrets: Record<string, string> };
}

export type EnvironmentAccounts = (context: EnvironmentContext) => EnvironmentAccount[];

/**
 * One account, with the key in the first of `names` that is set. `addressIn` is the variable by which
 * other programs are pointed at a gateway: when it names another host, the key is that host's.
 *
 * @example
 * environment: keyFromEnvironment(["TIDES_API_KEY"], { addressIn: "TIDES_BASE_URL" }),
 */
export function keyFromEnvironment(
  names: [string, ...string[]],
  { addressIn }: { addressIn?: string } = {},
): EnvironmentAccounts {
  return ({ read, baseUrl = "" }) => {
    const key = names.map(read).find(Boolean);
    const address = addressIn && read(addressIn);
    const isForAnotherHost = address && URL.parse(address)?.origin !== URL.parse(baseUrl)?.origin;

    return key && !isForAnotherHost ? [{ variable: names[0], fields: { api_key: key } }] : [];
  };
}
