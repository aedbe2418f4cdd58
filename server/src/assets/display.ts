/** Renders an asset's display templates on the server, so that clients need no template engine. */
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
  /** A link for the client to open. Without one, the client asks the server to run the action. */
  url?: string;
}

/** An asset or a browsed item, without secrets. */
export interface Shown {
  name: string;
  description?: string | null;
  externalId: string;
  parentExternalId?: string | null;
  fields: JsonObject;
  preview?: JsonObject | null;
}

const MAX_LINE_LENGTH = 300;
const MAX_BODY_LENGTH = 2_000;

/** The variables of templates. Preview values override those stored when pinning. */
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

/** A template that renders nothing falls back to the plain name and description. */
export function displayOf(type: AssetTypeDefinition | undefined, shown: Shown): Display {
  const values = templateValues(shown);
  const { list, card } = type?.display ?? {};

  const line = (
    template: unknown,
    fallback?: string | null,
    length = MAX_LINE_LENGTH,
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
      body: line(card?.body, undefined, MAX_BODY_LENGTH),
    },
    fields: (type?.fields ?? []).flatMap(({ key, label, type }) => {
      const text = asText(lookUp(values, key));
      const value = type === "url" ? asWebUrl(text) : shorten(text, MAX_BODY_LENGTH);

      return value ? [{ key, label, type, value }] : [];
    }),
  };
}

/** If the template cannot be rendered, a generic question is used, so that the client still asks. */
export function confirmationOf(template: string | undefined, shown: Shown): string | undefined {
  return (
    template && shorten(render(template, templateValues(shown)) ?? "Are you sure?", MAX_BODY_LENGTH)
  );
}

/** A link action whose URL cannot be rendered for this asset is omitted. */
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
