/** What many replies share. Each schema in this folder also gives its reply the shape that a model sees. */

import { maybe } from "patchbay/http";
import { z } from "zod";

export const text = maybe(z.string());
export const count = maybe(z.number());
export const flag = maybe(z.boolean());

/** A user who was deleted is null, or an empty object. */
export const Login = maybe(z.object({ login: text }).transform(({ login }) => login));

export const Logins = maybe(z.array(Login).transform((all) => all.filter(Boolean)));

export const Labels = maybe(
  z.array(z.union([z.string(), z.object({ name: text }).transform(({ name }) => name)])),
);

export const Link = z.object({ html_url: z.string() }).transform(({ html_url }) => html_url);
