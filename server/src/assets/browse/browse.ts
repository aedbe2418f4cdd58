import { z } from "zod";
import { accountsOf, chooseAccount, loadAccounts } from "../../accounts/accounts";
import { type Binding, bindingsFor } from "../../accounts/binding";
import type { Scene } from "../../identity/scene-store";
import type { BrowsableItem, BrowseParams, BrowseResult } from "../../lib/browse";
import { invalidField, messageOf, PatchbayError } from "../../lib/errors";
import { parseJson } from "../../lib/json";
import type { AssetTypeDefinition } from "../../providers/base";
import { requireActive, requireAssetType } from "../../providers/definition";
import type { UnifiedProvider } from "../../providers/unified";
import type { AssetsContext } from "../context";
import { type BrowsePage, type BrowseRequest, followPinnedParent, presentItems } from "./page";
import { readBrowseResult, redactBrowseResult } from "./result";

/** The provider's cursor for each account that has more pages, by the account's asset id. */
type Positions = Record<string, string>;

const positionsSchema = z.record(z.string(), z.string());

interface AccountResult {
  binding: Binding;
  result: BrowseResult;
}

/** Browses all accounts concurrently and merges the results. One failure does not fail the rest. */
export async function browseScene(
  app: AssetsContext,
  scene: Scene,
  provider: UnifiedProvider,
  request: BrowseRequest,
): Promise<BrowsePage> {
  requireActive(provider);
  const type = requireAssetType(provider, request.type);

  const org = await loadAccounts(app, scene.orgId);
  const accounts = accountsOf(org, provider);
  const { accountId, parentId } = await followPinnedParent(app.db, scene, provider, request);
  const chosen = accountId ? [chooseAccount(provider, accounts, accountId)] : accounts;

  const positions = request.cursor ? decodeCursor(request.cursor) : undefined;
  const bindings = bindingsFor(provider, scene.id, chosen, org.redactor).filter(
    (binding) => !positions || keyOf(binding) in positions,
  );

  const results = await Promise.all(
    bindings.map(async (binding) => ({
      binding,
      result: await browseAccount(app, scene.orgId, binding, type, {
        ...request,
        parentId,
        cursor: positions?.[keyOf(binding)],
      }),
    })),
  );

  const merged = merge(results, accounts.length > 1);
  const items = merged.items.map((item) => ({ ...item, parentId: item.parentId ?? parentId }));

  return {
    ...merged,
    ...(await presentItems(app.db, scene, provider, type, items)),
    accounts: accounts.map(({ id, name }) => ({ id, name })),
  };
}

async function browseAccount(
  app: Pick<AssetsContext, "concurrency" | "metrics" | "runtime">,
  orgId: string,
  binding: Binding,
  type: AssetTypeDefinition,
  request: BrowseRequest,
): Promise<BrowseResult> {
  const { browse, name } = binding.provider;
  if (!browse) throw new PatchbayError("not_found", `${name} has nothing to browse.`);

  const search = request.search?.trim() || undefined;
  const params: BrowseParams = {
    ...request,
    sceneId: binding.sceneId,
    type: type.id,
    accountId: binding.account?.id,
    search: type.hasSearch ? search : undefined,
    extra: { ...request.extra },
  };

  try {
    using _permit = await app.concurrency.forCall({
      orgId,
      account: binding.account?.id ?? binding.provider.id,
    });

    const bounds = {
      activity: `Browsing ${name}`,
      limit: "browseTimeoutMs",
      supplied: params,
    } as const;
    const result = await app.runtime.run(binding, bounds, async ({ config, http, signal }) =>
      readBrowseResult(
        await browse(params, { account: config.account, http, signal }),
        type,
        params,
      ),
    );

    const clean = redactBrowseResult(result, binding.redactor);
    if (!search || type.hasSearch) return clean;

    return { ...clean, items: clean.items.filter((item) => mentions(item, search)) };
  } catch (thrown) {
    if (thrown instanceof PatchbayError) app.metrics?.failed(thrown);

    return { items: [], error: messageOf(thrown) };
  }
}

function mentions({ name, description = "" }: BrowsableItem, search: string): boolean {
  const fold = (text: string): string =>
    text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();

  return fold(`${name}\n${description}`).includes(fold(search));
}

function merge(
  results: AccountResult[],
  nameAccounts: boolean,
): BrowseResult & { needsConnection: boolean } {
  const items = results.flatMap(({ binding, result }) =>
    result.items.map((item) => ({ ...item, accountId: binding.account?.id })),
  );

  const errors = results.flatMap(({ binding, result: { error } }) => {
    if (!error) return [];

    return nameAccounts ? `${binding.account?.name}: ${error}` : error;
  });

  const next: Positions = {};
  for (const { binding, result } of results) {
    if (result.nextCursor) next[keyOf(binding)] = result.nextCursor;
  }

  return {
    items,
    needsConnection: results.length > 0 && results.every(({ result }) => result.needsConnection),
    message:
      items.length > 0 ? undefined : results.find(({ result }) => result.message)?.result.message,
    error: errors.join("\n") || undefined,
    nextCursor: encodeCursor(next),
  };
}

function keyOf(binding: Binding): string {
  return binding.account?.asset.id ?? "";
}

function encodeCursor(positions: Positions): string | undefined {
  const isAtEnd = Object.keys(positions).length === 0;

  return isAtEnd ? undefined : Buffer.from(JSON.stringify(positions)).toString("base64url");
}

function decodeCursor(cursor: string): Positions {
  const parsed = positionsSchema.safeParse(parseJson(Buffer.from(cursor, "base64url").toString()));
  if (parsed.success) return parsed.data;

  throw invalidField(
    "cursor",
    "That cursor did not come from browsing.",
    "Pass nextCursor on unchanged, or leave cursor out to start again.",
  );
}
