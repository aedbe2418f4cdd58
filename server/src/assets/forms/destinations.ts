/** The fields of a form that decide where its secrets are sent. */

import type { ConfigFieldDefinition } from "../../lib/form-fields";
import type { HostRule } from "../../lib/http/hosts";
import type { JsonObject } from "../../lib/json";
import { predictGuardError } from "../../runtime/outbound/guard";
import { cleanValue, type FormValues, formError } from "./forms";

/** Many providers take an address in a plain text field, which only its id identifies. */
const ADDRESS_WORD =
  /(^|_)(host|hostname|url|uri|endpoint|domain|subdomain|server|address|ip|port|instance|site|tenant|proxy)(_|$)/;

function isDestination(field: ConfigFieldDefinition, values: unknown[]): boolean {
  const words = field.id.replace(/[A-Z]+/g, (capitals) => `_${capitals.toLowerCase()}`);
  const hasUrl =
    field.id !== "name" &&
    values.some((value) => typeof value === "string" && /^\w+:\/\/\S+$/.test(value));

  return field.destination ?? (field.type.kind === "url" || ADDRESS_WORD.test(words) || hasUrl);
}

/** Rejects early the URLs that the outbound guard would block, where that needs no DNS lookup. */
export function refusePrivateAddresses(
  allowed: HostRule[],
  form: ConfigFieldDefinition[],
  { fields }: FormValues,
  before: JsonObject = {},
): void {
  const errors = new Map<string, string>();

  for (const { id, type, destination } of form) {
    const isNew =
      type.kind === "url" &&
      destination !== false &&
      fields[id] !== undefined &&
      fields[id] !== before[id];
    const refusal = isNew ? predictGuardError(allowed, new URL(String(fields[id]))) : undefined;
    if (refusal) errors.set(id, refusal.message);
  }

  if (errors.size > 0) throw formError(errors, "address_refused");
}

/**
 * A person who may edit an account may not read its secrets, but could capture them by pointing it
 * at their own server. So an edit that changes a destination must re-enter or clear every secret.
 */
export function requireSecretsAgain(
  form: ConfigFieldDefinition[],
  submitted: JsonObject,
  before: FormValues & { hasGrant: boolean },
  after: FormValues,
): void {
  const moved = form.find((field) => {
    const [from, to] = [before.fields[field.id], after.fields[field.id]];

    return field.type.kind !== "secret" && from !== to && isDestination(field, [from, to]);
  });
  if (!moved) return;

  if (before.hasGrant) {
    const message = `${moved.label} cannot change on an account that was connected by signing in. Connect a new one.`;

    throw formError(new Map([[moved.id, message]]));
  }

  const errors = new Map<string, string>();

  for (const id of Object.keys(before.secrets)) {
    if (submitted[id] !== undefined && cleanValue(submitted[id]) !== "") continue;

    const label = form.find((field) => field.id === id)?.label ?? id;
    errors.set(
      id,
      `${label} must be given again, because ${moved.label} changes where it is sent.`,
    );
  }

  if (errors.size > 0) throw formError(errors);
}
