export type HealthStatus = "green" | "yellow" | "red" | "unknown";

export interface Health {
  status: HealthStatus;
  reason: string;
}

/** An asset as its own provider sees it. */
export interface Asset {
  id: string;
  /** Provider and type, joined by an underscore: `tides_harbour`. */
  type: string;
  name: string;
  /** The service's own id. For an asset made by a form, the same as `id`. */
  external_id: string;
  /** `provider:ast_…` of the account that the asset belongs to, or that it is. */
  accountId?: string;
  /** The service's own id of the asset above this one. */
  parentId?: string;
  /** As last checked. It is `stale` when the checks since have failed. */
  health?: Health & { stale: boolean };
  /** Form values with their secrets decrypted, or the metadata of a pinned item. */
  // biome-ignore lint/suspicious/noExplicitAny: providers pass these values on without narrowing.
  fields: Record<string, any>;
}
