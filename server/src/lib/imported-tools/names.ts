import { createHash } from "node:crypto";
import { type JsonSchema, listSchemas, mapSchema } from "../schema/json-schema";

const PROPERTY_LENGTH = 64;
const DIGEST_LENGTH = 8;

/** Letters, digits and single underscores: `Größe[id]` gives `Gro_e_id`. It may be empty. */
export function toIdentifier(text: string): string {
  return text
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .split(/[^a-zA-Z0-9]+/)
    .filter(Boolean)
    .join("_");
}

/**
 * A unique name for each original, whatever their order. `spell` gives the preferred name. One that
 * is too long or collides ends in a hash of its original, unless `isKept`.
 */
export function distinctNames(
  originals: string[],
  maxLength: number,
  spell: (original: string) => string,
  isKept: (original: string) => boolean,
): Map<string, string> {
  const names = new Map<string, string>();
  const wishes = Map.groupBy([...new Set(originals)].sort(), spell);
  const taken = new Set(wishes.keys());

  for (const [wish, rivals] of wishes) {
    const winner = rivals.length === 1 ? rivals[0] : rivals.find(isKept);

    for (const original of rivals) {
      let name = wish;

      if (original !== winner || wish.length > maxLength) {
        const stem = wish.slice(0, maxLength - DIGEST_LENGTH - 1).replace(/_$/, "");
        for (let round = 0; taken.has(name); round++) name = `${stem}_${digest(original, round)}`;
      }

      taken.add(name);
      names.set(original, name);
    }
  }

  return names;
}

function digest(original: string, round: number): string {
  return createHash("sha256").update(`${round} ${original}`).digest("hex").slice(0, DIGEST_LENGTH);
}

/** Gives every property a name that models accept. `originals` holds those that changed, by new name. */
export function renameProperties(root: JsonSchema): {
  schema: JsonSchema;
  originals: Map<string, string>;
} {
  const all = listSchemas(root).flatMap(({ schema }) => Object.keys(schema.properties ?? {}));
  const isLegal = (name: string): boolean => spellProperty(name) === name;
  const names = distinctNames(all, PROPERTY_LENGTH, spellProperty, isLegal);
  const rename = (name: string): string => names.get(name) ?? name;

  const schema = mapSchema(root, ({ properties, required, ...rest }) => ({
    ...rest,
    ...(properties && {
      properties: Object.fromEntries(
        Object.entries(properties).map(([name, child]) => [rename(name), child]),
      ),
    }),
    ...(required && { required: required.map(rename) }),
  }));

  const changed = [...names].filter(([original, name]) => original !== name);

  return { schema, originals: new Map(changed.map(([original, name]) => [name, original])) };
}

function spellProperty(name: string): string {
  // Patchbay adds an argument of this name itself.
  if (name === "accountId") return "account_id";
  if (/^[a-zA-Z]\w*$/.test(name)) return name;

  const words = toIdentifier(name);

  return /^[a-zA-Z]/.test(words) ? words : `p_${words}`;
}
