/** What a provider tells the shared test suite, and the page that lists the providers. */
import type { JsonObject } from "../lib/json";

export const SUITE_CASES = [
  "schemas",
  "wrongKey",
  "rateLimit",
  "serverError",
  "html",
  "hang",
  "twoAccounts",
  "secrets",
  "browse",
  "baseUrl",
] as const;

export type SuiteCase = (typeof SUITE_CASES)[number];

export interface ProviderChecks {
  /** What its own tests check it against, such as the vendor's API description. */
  against?: string;
  /** Values for the account's form, where made-up ones are not enough. For a file, give its text. */
  fields?: JsonObject;
  /** Arguments by tool, where those made from the schema and its `examples` are not enough. */
  inputs?: Record<string, JsonObject>;
  /** Cases to skip, each with a reason, or with a reason for each tool that skips it. */
  skip?: Partial<Record<SuiteCase, string | Record<string, string>>>;
}
