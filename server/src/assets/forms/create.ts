import type { Caller } from "../../identity/callers";
import { invalidField, quote } from "../../lib/errors";
import { ACCOUNT_TYPE, requireActive } from "../../providers/definition";
import { type ConnectMethod, connectMethodsOf } from "../../providers/oauth-definition";
import type { AssetView } from "../asset-view";
import { type AuthorizationRequest, beginAuthorization } from "../authorization/begin";
import type { AuthorizationView } from "../authorization/store";
import type { AssetsContext } from "../context";
import {
  type CrudRequest,
  type CrudTarget,
  createByForm,
  notOffered,
  openCrudTarget,
} from "./crud";

export interface CreateRequest
  extends CrudRequest,
    Pick<AuthorizationRequest, "shareWith" | "returnTo"> {
  /** Defaults to the form if fields are given, and otherwise to the provider's first method. */
  method?: ConnectMethod;
}

/** The CRUD route's `create`. A form returns the asset; OAuth returns a pending authorization. */
export async function createAsset(
  app: AssetsContext,
  caller: Caller,
  request: CreateRequest,
): Promise<AssetView | AuthorizationView> {
  const target = await openCrudTarget(app, caller, request);
  const offered = methodsOf(app, target);

  const isFilledIn = Object.keys(request.fields ?? {}).length > 0 && offered.includes("form");
  const method = choose(
    target,
    offered,
    request.method ?? (isFilledIn ? "form" : undefined),
    "create",
  );
  if (method === "form") return createByForm(app, target, request);

  return beginAuthorization(app, caller, target, {
    ...refuseFields(request),
    method,
    assetId: undefined,
  });
}

/** Starts a new sign-in for an existing account, which keeps its id and its pinned assets. */
export async function reconnectAccount(
  app: AssetsContext,
  caller: Caller,
  request: CreateRequest,
): Promise<AuthorizationView> {
  const target = await openCrudTarget(app, caller, request);
  const offered = methodsOf(app, target).filter((method) => method !== "form");

  if (!request.assetId)
    throw invalidField("assetId", "assetId is required: the account to reconnect.");

  return beginAuthorization(app, caller, target, {
    ...refuseFields(request),
    method: choose(target, offered, request.method, "reconnect"),
  });
}

function methodsOf(
  { registry }: Pick<AssetsContext, "registry">,
  { provider, type }: CrudTarget,
): ConnectMethod[] {
  requireActive(provider);
  if (type.id === ACCOUNT_TYPE) return connectMethodsOf(provider, (id) => registry.find(id));

  return type.crud?.create ? ["form"] : [];
}

function choose<Method extends ConnectMethod>(
  target: CrudTarget,
  offered: Method[],
  wanted: ConnectMethod | undefined,
  action: string,
): Method {
  if (offered.length === 0) throw notOffered(target, action);

  const method = offered.find((each) => each === (wanted ?? each));
  if (method) return method;

  throw invalidField(
    "method",
    `${target.provider.name} does not offer the method ${quote(wanted ?? "")} for this.`,
    `It offers: ${offered.join(", ")}.`,
  );
}

function refuseFields(request: CreateRequest): CreateRequest {
  if (Object.keys(request.fields ?? {}).length === 0) return request;

  throw invalidField("fields", "A sign-in takes no fields: the service names the account.");
}
