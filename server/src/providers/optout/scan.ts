/** Looks for the person among a broker's search results. */
import { withBrowser } from "../../lib/browser/with-browser";
import { PatchbayError } from "../../lib/errors";
import type { Broker, ProfileField } from "./broker";
import { type Profile, requireOwn } from "./profile";
import { noteScan } from "./submissions";
import { fillSelector, fillUrl, namesOf, valuesOf } from "./variables";

/** A page's script may still be fetching its results. With none, this is all that a scan waits. */
const RESULTS_MS = 3_000;

export async function scan(broker: Broker, profile: Profile): Promise<object> {
  const { scan: search, name } = broker;

  if (!search) {
    throw new PatchbayError("not_configured", `The definition of ${name} has no scan.`, {
      suggestion: `The person can search ${broker.domain} themselves.`,
    });
  }

  requireOwn(profile);
  const values = valuesOf(profile, broker.slug, "scan");
  const [url, selector] = [
    fillUrl(search.search_url_template, values),
    fillSelector(search.result_selector, values),
  ];

  const results = await withBrowser(async (tab) => {
    await tab.open(url, "search");
    await tab.passChallenge();

    return (await tab.shows(selector, RESULTS_MS))
      ? tab.step("read the results", (page) => page.locator(selector).allInnerTexts(), { selector })
      : [];
  });

  const matches = results.filter((text) =>
    search.match_fields.every((field) => mentions(text, field, profile)),
  );
  await noteScan(broker, matches.length > 0);

  return {
    isListed: matches.length > 0,
    results: results.length,
    matches: matches.length,
    note:
      results.length > 0
        ? "A match may be a namesake."
        : "A page that has changed would also show no results.",
  };
}

/** Results show a town and not a street, and an age and not a birthday. What the profile lacks rules nobody out. */
function mentions(text: string, field: ProfileField, profile: Profile): boolean {
  const wordsOf = (words: string): string[] =>
    words
      .normalize("NFKD")
      .replace(/[\p{M}'’]/gu, "")
      .toLowerCase()
      .match(/[\p{L}\p{N}]+/gu) ?? [];

  const shown = new Set(wordsOf(text));
  const has = (words: string): boolean => wordsOf(words).every((word) => shown.has(word));

  if (field === "full_name")
    return [profile.legal_name, ...profile.aliases].some((name) =>
      has(Object.values(namesOf(name)).join(" ")),
    );

  return field !== "current_address" || has(profile.city);
}
