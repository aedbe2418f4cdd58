/** Only the person can say which listing is theirs, so they are always asked. */

import { type Ask, shorten } from "patchbay";
import { z } from "zod";

interface Listing {
  url: string;
  text: string;
}

const MOST_LISTINGS = 50;
const ANOTHER = "another";

/** Runs in the page. One element may be a card, or the list of all cards. */
export function linksOfCards(cards: Element[]): Listing[] {
  return cards.flatMap((card) => {
    const links = [card.closest("a"), ...card.querySelectorAll("a")].flatMap((link) =>
      link?.href.startsWith("http") ? [link] : [],
    );
    const isOneListing = new Set(links.map(({ href }) => href)).size === 1;

    return links.map((link) => ({
      url: link.href,
      text: (isOneListing ? card : link).textContent || link.href,
    }));
  });
}

export async function pickListing(ask: Ask, listings: Listing[]): Promise<string> {
  const options = [...Map.groupBy(listings, ({ url }) => url)]
    .slice(0, MOST_LISTINGS)
    .map(([value, [{ text }]]) => ({
      value,
      label: shorten(text.replace(/\s+/g, " ").trim() || value, 200),
    }));

  const picked = await ask.choice("Which listing is yours? Decline if none is.", [
    ...options,
    { value: ANOTHER, label: "Another: I will give its address" },
  ]);

  return picked === ANOTHER ? askForListing(ask) : picked;
}

export async function askForListing(ask: Ask): Promise<string> {
  let answer = await ask.text("What is the web address of your listing?");

  while (!z.url({ protocol: /^https?$/ }).safeParse(answer.trim()).success)
    answer = await ask.text("That is not a web address. Give the whole of it, from https:// on.");

  return answer.trim();
}
