/** Templates such as `{{owner.name}} · {{status}}`. They only look values up: nothing in one is run. */
import type { JsonObject } from "../json";

const PLACEHOLDER = /\{\{\s*([\w-]+(?:\.[\w-]+)*)\s*\}\}/g;

export function lookUp(values: JsonObject, path: string): unknown {
  let value: unknown = values;

  for (const key of path.split(".")) {
    value =
      typeof value === "object" && value !== null && Object.hasOwn(value, key)
        ? Reflect.get(value, key)
        : undefined;
  }

  return value;
}

/** A value as a person reads it. An object has no such form. */
export function asText(value: unknown): string {
  if (Array.isArray(value)) return value.map(asText).filter(Boolean).join(", ");

  return typeof value === "object" || value === undefined ? "" : String(value);
}

/**
 * Returns undefined for a template that is broken, and for one whose values are all missing. A list
 * is joined.
 */
export function render(template: unknown, values: JsonObject): string | undefined {
  if (Array.isArray(template))
    return template.flatMap((part) => render(part, values) ?? []).join(" · ") || undefined;

  const paths = pathsIn(template);
  if (!paths || (paths.length > 0 && paths.every((path) => asText(lookUp(values, path)) === "")))
    return undefined;

  return (
    String(template)
      .replace(PLACEHOLDER, (_match, path: string) => asText(lookUp(values, path)))
      .trim() || undefined
  );
}

/** Every value must be there. Each is escaped, unless it is the whole address. */
export function renderUrl(template: unknown, values: JsonObject): string | undefined {
  if (!isComplete(template, values)) return undefined;

  const escaped = template.replace(PLACEHOLDER, (match, path: string) => {
    const text = asText(lookUp(values, path)).toWellFormed();

    return match === template ? text : text.split("/").map(encodeURIComponent).join("/");
  });

  return asWebUrl(escaped);
}

/** For a tool's argument. A template that is one placeholder keeps the type of its value. */
export function renderValue(template: string, values: JsonObject): unknown {
  if (!isComplete(template, values)) return undefined;

  const [only] = template.match(PLACEHOLDER) ?? [];

  return only === template
    ? lookUp(values, template.slice(2, -2).trim())
    : (render(template, values) ?? template);
}

/** Clients open these, so nothing but the web's schemes gets through. */
export function asWebUrl(text: string): string | undefined {
  return /^https?:\/\//i.test(text) ? URL.parse(text)?.href : undefined;
}

export function isTemplate(template: unknown): boolean {
  return pathsIn(template) !== undefined;
}

function isComplete(template: unknown, values: JsonObject): template is string {
  return pathsIn(template)?.every((path) => asText(lookUp(values, path)) !== "") ?? false;
}

function pathsIn(template: unknown): string[] | undefined {
  if (typeof template !== "string" || /\{\{|\}\}/.test(template.replace(PLACEHOLDER, "")))
    return undefined;

  return [...template.matchAll(PLACEHOLDER)].map(([, path]) => path);
}
