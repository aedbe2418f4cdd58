import { z } from "zod";
import { incomplete, type Profile } from "./profile";

export type Values = Record<string, string | undefined>;

const STATES = new Map(
  "AL Alabama,AK Alaska,AZ Arizona,AR Arkansas,CA California,CO Colorado,CT Connecticut,DE Delaware,DC District of Columbia,FL Florida,GA Georgia,HI Hawaii,ID Idaho,IL Illinois,IN Indiana,IA Iowa,KS Kansas,KY Kentucky,LA Louisiana,ME Maine,MD Maryland,MA Massachusetts,MI Michigan,MN Minnesota,MS Mississippi,MO Missouri,MT Montana,NE Nebraska,NV Nevada,NH New Hampshire,NJ New Jersey,NM New Mexico,NY New York,NC North Carolina,ND North Dakota,OH Ohio,OK Oklahoma,OR Oregon,PA Pennsylvania,PR Puerto Rico,RI Rhode Island,SC South Carolina,SD South Dakota,TN Tennessee,TX Texas,UT Utah,VT Vermont,VA Virginia,WA Washington,WV West Virginia,WI Wisconsin,WY Wyoming"
    .split(",")
    .map((entry) => [entry.slice(0, 2), entry.slice(3)]),
);

const VARIABLE = /\{([a-z_][\w.[\]]*)\}/gi;

export const variablesIn = (template: string): string[] =>
  [...template.matchAll(VARIABLE)].map(([, name]) => name);

export function valuesOf(profile: Profile, slug: string, id: string): Values {
  const names = profile.legal_name.split(/\s+/);
  const state = profile.state.toUpperCase();
  const born = z.iso.date().safeParse(profile.dob).data;
  const today = new Date().toISOString().slice(0, 10);

  return {
    name_first: names[0],
    name_last: names.at(-1),
    name_slug: names.join("-").toLowerCase(),
    name_title_slug: names.join("-"),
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
    if (!value) throw incomplete(`There is no valid value for {${name}}.`);

    return encode(value);
  });
}

/** A template that is one variable is a whole address, such as the listing's. */
export const fillUrl = (template: string, values: Values): string =>
  fill(template, values, /^\{[^}]+\}$/.test(template) ? String : encodeURIComponent);

export const fillSelector = (template: string, values: Values): string =>
  fill(template, values, (value) => value.replace(/["'\\]/g, "\\$&"));
