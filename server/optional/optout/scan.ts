/** Looks for the person among a broker's search results. */

import { PatchbayError } from "patchbay";
import { withBrowser } from "patchbay/browser";
import type { Broker, ProfileField } from "./broker";
import { type Profile, requireOwn } from "./profile";
import { noteScan } from "./submissions";
import { fillSelector, fillUrl, namesOf, valuesOf } from "./variables";

/** A page's script may still be fetching results. This is the wait on a site with no "no results" marker. */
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

  const none = search.no_results_selector && fillSelector(search.no_results_selector, values);

  const results = await withBrowser(async (tab) => {
    await tab.open(url, "search");
    await tab.passChallenge();

    const { page } = tab;
    const either = none && page.locator(selector).or(page.locator(none)).filter({ visible: true });

    if (either)
      await tab.step("wait for the results", () => either.first().waitFor(), { selector });
    if (!(await tab.shows(selector, either ? 0 : RESULTS_MS))) return [];

    return tab.step("read the results", () => page.locator(selector).allInnerTexts(), { selector });
  });

  if (results.length === 0 && !none) {
    return {
      isListed: null,
      results: 0,
      note: `The page shows no result, as a changed page would too. The person can look at ${broker.domain} themselves.`,
    };
  }

  const matches = results.filter((text) =>
    search.match_fields.every((field) => mentions(text, field, profile)),
  );
  await noteScan(broker, matches.length > 0);

  return {
    isListed: matches.length > 0,
    results: results.length,
    matches: matches.length,
    note: matches.length > 0 ? "A match may be a namesake." : undefined,
  };
}

/**
 * Results show a town and an age, not a street and a birthday. A detail missing from the profile
 * excludes no result.
 */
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
