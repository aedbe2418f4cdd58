/** This browser's registration as a device, which all of its tabs share. */
import { useMemo, useSyncExternalStore } from "react";
import { api, hasCode } from "../api/client";

export interface Registration {
  personId: string;
  organisationId: string;
  provider: string;
  assetId: string;
  token: string;
}

const KEY = "patchbay.device";

function stored(): string | null {
  return localStorage.getItem(KEY);
}

function parse(text: string | null): Registration | undefined {
  return text ? JSON.parse(text) : undefined;
}

function onChange(listener: () => void): () => void {
  addEventListener("storage", listener);

  return () => removeEventListener("storage", listener);
}

/** The stored registration, whoever it belongs to. */
export function useRegistration(): Registration | undefined {
  const text = useSyncExternalStore(onChange, stored);

  return useMemo(() => parse(text), [text]);
}

export function keepRegistration(registration: Registration | undefined): void {
  if (registration) localStorage.setItem(KEY, JSON.stringify(registration));
  else localStorage.removeItem(KEY);

  // The browser fires `storage` only in other tabs.
  dispatchEvent(new Event("storage"));
}

/** Keeps a newer registration, which another tab may have made meanwhile. */
export function forgetRegistration({ assetId }: Registration): void {
  if (parse(stored())?.assetId === assetId) keepRegistration(undefined);
}

/** Does nothing if this browser is not a device. */
export async function removeDevice(): Promise<void> {
  const registration = parse(stored());
  if (!registration) return;

  const { provider, organisationId: sceneId, assetId } = registration;

  await api("crud", {
    provider,
    body: { sceneId, action: "delete", type: "account", assetId },
  }).catch((error: unknown) => {
    if (!hasCode(error, "not_found", "unauthorized")) throw error;
  });
  forgetRegistration(registration);
}

/** Without the cookie, so that the request can only ever be the device's. */
export function asDevice({ token }: Registration): {
  headers: Record<string, string>;
  credentials: RequestCredentials;
} {
  return { headers: { Authorization: `Bearer ${token}` }, credentials: "omit" };
}

export async function isOwnerSignedIn({ personId }: Registration): Promise<boolean> {
  try {
    return (await api("getMe", {})).id === personId;
  } catch (error) {
    if (hasCode(error, "unauthorized")) return false;
    throw error;
  }
}
