import type { Asset } from "./asset";
import type { Http } from "./http/http";

export interface BrowseParams {
  sceneId: string;
  /** The asset type, bare: `account`, `harbour`. */
  type: string;
  /** `provider:ast_…` of the one account that this run of `browse` sees. */
  accountId?: string;
  /** The service's own id of the item that was opened. */
  parentId?: string;
  /** Given to types with `hasSearch`. For the others, Patchbay filters each page by name. */
  search?: string;
  /** The `nextCursor` that this account gave for the page before. */
  cursor?: string;
  /** Every other query parameter. */
  extra?: Record<string, string>;
}

export interface BrowsableItem {
  /** The service's own id. It becomes the asset's `external_id`. */
  id: string;
  name: string;
  description?: string;
  /** Patchbay fills this in. */
  accountId?: string;
  parentId?: string;
  /** The heading of its section, for a type with `groupByParent`. */
  parentName?: string;
  /** Becomes the asset's `fields`. */
  metadata?: Record<string, unknown>;
}

export interface BrowseResult {
  items: BrowsableItem[];
  /** The choices of the account filter. Patchbay fills this in. */
  accounts?: { id: string; name: string }[];
  /** Asks the person to connect an account. */
  needsConnection?: boolean;
  /** Shown when there are no items. */
  message?: string;
  /** Shown as a banner. */
  error?: string;
  nextCursor?: string;
}

/** The second argument of `browse`, which saves looking the account up. */
export interface BrowseContext {
  account?: Asset;
  /** The provider's `api`, with this account's credential. */
  http: Http;
  signal: AbortSignal;
}

/** The items may be the service's own objects, when their type has `browse.mapResult`. */
export type Browse = (
  params: BrowseParams,
  context: BrowseContext,
) => Promise<BrowseResult | (Omit<BrowseResult, "items"> & { items: object[] })>;
