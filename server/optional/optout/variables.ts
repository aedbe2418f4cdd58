import { birthdayOf, incomplete, type Profile } from "./profile";
import { STATES } from "./states";

export type Values = Record<string, string | undefined>;

const VARIABLE = /\{([a-z_][\w.[\]]*)\}/gi;

/** Script and patterns have braces of their own. */
const NOT_TEMPLATES = ["js_condition", "url_matches"];

const SUFFIX = /^(jr|sr|ii|iii|iv)\.?$/i;

/** Each variable in a part of a definition, with its path. */
export function* variablesWithPaths(
  part: unknown,
  path: PropertyKey[] = [],
): Generator<[name: string, path: PropertyKey[]]> {
  if (typeof part === "string") for (const [, name] of part.matchAll(VARIABLE)) yield [name, path];
  if (typeof part !== "object" || part === null) return;

  for (const [key, child] of Object.entries(part))
    if (!NOT_TEMPLATES.includes(key)) yield* variablesWithPaths(child, [...path, key]);
}

/** Brokers index a person by first and last name, with no middle name or suffix. */
export function namesOf(fullName: string): { first: string; last: string } {
  const [first, ...rest] = fullName.split(/[\s,]+/);

  return { first, last: rest.findLast((name) => !SUFFIX.test(name)) ?? "" };
}

export function valuesOf(profile: Profile, slug: string, id: string): Values {
  const { first, last } = namesOf(profile.legal_name);
  const nameSlug = [first, last].filter(Boolean).join("-");
  const { state } = profile;
  const born = birthdayOf(profile);
  const today = new Date().toISOString().slice(0, 10);

  return {
    name_first: first,
    name_last: last,
    name_slug: nameSlug.toLowerCase(),
    name_title_slug: nameSlug,
    state,
    state_name: STATES.get(state),
    state_full: STATES.get(state)?.replaceAll(" ", "-"),
    age:
      born &&
      String(parseInt(today, 10) - parseInt(born, 10) - Number(today.slice(5) < born.slice(5))),
    birth_year: born?.slice(0, 4),
    phone_current: profile.phone,
    "profile.legal_name": profile.legal_name,
    "profile.dob": born,
    "profile.emails.current[0]": profile.email,
    "profile.phones.current[0]": profile.phone,
    "profile.current_address.street": profile.street,
    "profile.current_address.city": profile.city,
    "profile.current_address.state": state,
    "profile.current_address.zip": profile.zip,
    "submission.id": id,
    "broker.slug": slug,
  };
}

export function fill(
  template: string,
  values: Values,
  encode: (value: string) => string = String,
): string {
  return template.replace(VARIABLE, (_whole, name: string) => {
    const value = values[name];
    if (!value) throw incomplete(`The profile has nothing for {${name}}, which this broker needs.`);

    return encode(value);
  });
}

/** A template that is one variable is a whole address, such as the listing's. */
export const fillUrl = (template: string, values: Values): string =>
  fill(template, values, /^\{[^}]+\}$/.test(template) ? String : encodeURIComponent);

export const fillSelector = (template: string, values: Values): string =>
  fill(template, values, (value) => value.replace(/["'\\]/g, "\\$&"));
