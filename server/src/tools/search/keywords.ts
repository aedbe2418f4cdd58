/** Indexes the search keywords that tools and providers supply. */

import type { Binding } from "../../accounts/binding";
import type { Keywords } from "../../lib/tool";
import { addressesOf } from "../../providers/addresses";
import type { UnifiedProvider } from "../../providers/unified";
import type { IndexedTool, Postings } from "./indexed-tool";
import { allTermsOf, termsOf } from "./terms";

/** What a word adds to the distance when it only gives a scope, as in "… for a project". */
const SCOPE_DISTANCE = 0.3;
const DISTANCE_POWER = 1.5;

/** A word that is the scope of this share of a service's tools is taken as a scope in all of them. */
const COMMON_SCOPE_SHARE = 0.05;

/** Past this distance, even the closest tool is about something else. */
const MAX_BASE_DISTANCE = 2;

/** A keyword that is on many lists says less about each. */
const FREQUENCY_POWER = 0.25;

/** Tools, each with how strongly some keywords apply to it, up to 1. */
type Targets = [IndexedTool, number][];

/** An indexed term that a query's term also matches, in one provider's tools. */
export interface Synonym {
  term: string;
  tools: Set<IndexedTool>;
}

export interface KeywordIndex {
  /** Keywords of particular tools. They match exactly, and add to a tool's score. */
  keywords: Postings;
  /** By keyword, for a provider's keys of one word. */
  synonyms: Map<string, Synonym[]>;
}

export function indexKeywords(entries: IndexedTool[], providers: UnifiedProvider[]): KeywordIndex {
  const targets = new Map<string, Targets[]>();
  const synonyms = new Map<string, Synonym[]>();

  for (const entry of entries) addUnder(targets, entry.tool.declaration.keywords, [[entry, 1]]);

  for (const [binding, group] of Map.groupBy(entries, ({ tool }) => tool.bindings[0])) {
    const table = binding.provider.keywords ?? serviceBehind(binding, providers)?.keywords ?? {};
    const tools = new Set(group);
    const scopes = commonScopes(group);

    for (const [key, keywords] of Object.entries(table)) {
      // A key may be a whole tool name, which is indexed without its prefix.
      const terms = termsOf(key.replace(`${binding.provider.id}_`, ""));

      if (terms.length === 1) addUnder(synonyms, keywords, { term: terms[0], tools });
      if (terms.length > 1) addUnder(targets, keywords, select(terms, group, scopes));
    }
  }

  return { synonyms, keywords: new Map([...targets].map(([term, lists]) => [term, weigh(lists)])) };
}

function addUnder<T>(byTerm: Map<string, T[]>, keywords: Keywords | undefined, value: T): void {
  for (const term of new Set([keywords ?? []].flat().flatMap(allTermsOf)))
    byTerm.getOrInsert(term, []).push(value);
}

function weigh(lists: Targets[]): Map<IndexedTool, number> {
  const weights = new Map<IndexedTool, number>();
  const discount = lists.length ** FREQUENCY_POWER;

  for (const [entry, strength] of lists.flat())
    weights.set(entry, Math.max(weights.get(entry) ?? 0, strength / discount));

  return weights;
}

/**
 * An imported API or an MCP server may be a service that also has a provider, whose keywords then
 * suit it. Its account shows that by having the provider's id in its name, or one of its addresses.
 */
function serviceBehind(
  { provider, account }: Binding,
  providers: UnifiedProvider[],
): UnifiedProvider | undefined {
  if (!provider.separateAccounts || !account) return undefined;

  const bare = (address: unknown): string => String(address).replace(/\/$/, "");
  const words = account.name.toLowerCase().split(/[^a-z0-9]+/);
  const values = Object.values(account.asset.fields).map(bare);
  const candidates = providers.filter(({ keywords }) => keywords);

  return (
    candidates.find((other) =>
      Object.values(addressesOf(other)).some((address) => values.includes(bare(address))),
    ) ?? candidates.find(({ id }) => words.includes(id))
  );
}

/** Where many tools end in "for a project", "List project tasks" is as close to "list tasks" as they are. */
function commonScopes(entries: IndexedTool[]): Set<string> {
  const uses = entries.flatMap(({ summary, action }) =>
    summary.filter((term) => !action.includes(term)),
  );

  return new Set(
    Map.groupBy(uses, (term) => term)
      .values()
      .filter(({ length }) => length > Math.max(1, COMMON_SCOPE_SHARE * entries.length))
      .map(([term]) => term),
  );
}

/** Of the tools that have all the wanted terms, the one with the fewest others counts in full. */
function select(wanted: string[], entries: IndexedTool[], scopes: Set<string>): Targets {
  const found = entries
    .map((entry) => ({ entry, distance: distanceFrom(wanted, entry, scopes) }))
    .filter(({ distance }) => distance < Infinity);

  const base = found.reduce((low, { distance }) => Math.min(low, distance), MAX_BASE_DISTANCE);

  return found.map(({ entry, distance }) => [entry, (1 + distance - base) ** -DISTANCE_POWER]);
}

/** How much the name or the summary says beyond the wanted terms. Infinite if both lack one. */
function distanceFrom(
  wanted: string[],
  { name, summary, action }: IndexedTool,
  scopes: Set<string>,
): number {
  const beyond = (terms: string[], costOf: (term: string) => number): number =>
    wanted.every((term) => terms.includes(term))
      ? terms.reduce((sum, term) => sum + (wanted.includes(term) ? 0 : costOf(term)), 0)
      : Infinity;

  return Math.min(
    beyond(name, () => 1),
    beyond(summary, (term) => (action.includes(term) && !scopes.has(term) ? 1 : SCOPE_DISTANCE)),
  );
}
