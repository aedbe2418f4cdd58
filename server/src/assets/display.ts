/** What a client draws for an asset, worked out here so that no client needs a template engine. */
import type { JsonObject } from "../lib/json";
import { asText, asWebUrl, lookUp, render, renderUrl } from "../lib/text/templates";
import { shorten } from "../lib/text/text";
import type { AssetTypeDefinition, FieldDefinition } from "../providers/base";

export interface Display {
  title: string;
  subtitle?: string;
  card: { title: string; subtitle?: string; body?: string };
  fields: (FieldDefinition & { value: string })[];
}

export interface ActionView {
  id: string;
  label: string;
  icon?: string;
  confirm?: string;
  /** The client opens this. Without it, the client asks the server to run the action. */
  url?: string;
}

/** An asset or a browsed item. It holds no secret. */
export interface Shown {
  name: string;
  description?: string | null;
  externalId: string;
  parentExternalId?: string | null;
  fields: JsonObject;
  preview?: JsonObject | null;
}

const LONGEST_LINE = 300;
const LONGEST_BODY = 2_000;

/** What templates can name. Live values come before those from the time of pinning. */
export function templateValues(shown: Shown): JsonObject {
  return {
    description: shown.description,
    ...shown.fields,
    ...shown.preview,
    name: shown.name,
    id: shown.externalId,
    external_id: shown.externalId,
    parent_id: shown.parentExternalId,
  };
}

/** A template that gives nothing falls back to the plain name and description. */
export function displayOf(type: AssetTypeDefinition | undefined, shown: Shown): Display {
  const values = templateValues(shown);
  const { list, card } = type?.display ?? {};

  const line = (
    template: unknown,
    fallback?: string | null,
    length = LONGEST_LINE,
  ): string | undefined => {
    const text = render(template, values) ?? fallback;

    return text ? shorten(text, length) : undefined;
  };

  const title = line(list?.title, shown.name) ?? shown.externalId;
  const subtitle = line(list?.subtitle, shown.description);

  return {
    title,
    subtitle,
    card: {
      title: line(card?.title) ?? title,
      subtitle: line(card?.subtitle, subtitle),
      body: line(card?.body, undefined, LONGEST_BODY),
    },
    fields: (type?.fields ?? []).flatMap(({ key, label, type }) => {
      const text = asText(lookUp(values, key));
      const value = type === "url" ? asWebUrl(text) : shorten(text, LONGEST_BODY);

      return value ? [{ key, label, type, value }] : [];
    }),
  };
}

/** A question that cannot be filled in is still asked, since a client would otherwise not ask at all. */
export function confirmationOf(template: string | undefined, shown: Shown): string | undefined {
  return (
    template && shorten(render(template, templateValues(shown)) ?? "Are you sure?", LONGEST_BODY)
  );
}

/** A link that cannot be made for this asset is left out. */
export function actionsOf(type: AssetTypeDefinition | undefined, shown: Shown): ActionView[] {
  const dashboardUrl = type?.widget?.dashboardUrl;
  const dashboard = dashboardUrl
    ? [{ id: "dashboard", label: "Open Dashboard", icon: "safari", url: dashboardUrl }]
    : [];

  return [...(type?.actions ?? []), ...dashboard].flatMap(
    (action: NonNullable<AssetTypeDefinition["actions"]>[number]) => {
      const { id, label, icon, confirm, tool } = action;
      const url = renderUrl(action.url, templateValues(shown));

      return tool || url ? [{ id, label, icon, confirm: confirmationOf(confirm, shown), url }] : [];
    },
  );
}
