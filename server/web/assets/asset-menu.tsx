import { useQueryClient } from "@tanstack/react-query";
import { Pencil, PinOff, RefreshCw, Trash2 } from "lucide-react";
import { type ReactNode, useState } from "react";
import { api } from "../api/client";
import type { Asset } from "../api/contract";
import { useProviders } from "../api/queries";
import { useHere } from "../shell/scene";
import { useConfirm } from "../ui/confirm";
import { Menu, type MenuItems } from "../ui/menu";
import { Sheet } from "../ui/sheet";
import { useAction } from "../ui/use-action";
import { AssetForm } from "./asset-form";
import { ACCOUNT, findType } from "./types";

/** What can be done with any asset or account: check, edit, unpin and remove. */
export function AssetMenu({ asset, more = [] }: { asset: Asset; more?: MenuItems }): ReactNode {
  const { id, name, provider, type } = asset;
  const sceneId = useHere().scene.id;
  const found = findType(useProviders().data ?? [], type);
  const crud = found?.type.crud;

  const [isEditing, setEditing] = useState(false);
  const { act } = useAction();
  const confirm = useConfirm();
  const queries = useQueryClient();

  const isAccount = type === `${provider}/${ACCOUNT}`;
  const wasMadeHere = isAccount || asset.externalId === id;

  // Otherwise it would be refetched with everything else on screen.
  const forget = (): void => queries.removeQueries({ queryKey: ["getAsset", { id }] });

  async function remove(): Promise<void> {
    const {
      confirm: question,
      consequences,
      deletesAtService,
    } = await api("previewRemoval", { id });
    const verb = deletesAtService ? "Delete" : "Remove";

    if (!(await confirm({ question, details: consequences, verb, isDangerous: true }))) return;

    await api("crud", { provider, body: { sceneId, action: "delete", type, assetId: id } });
    forget();
  }

  const check = (): Promise<Asset> => api("getAsset", { id, query: { refresh: "true" } });
  const unpin = (): Promise<void> => api("unpinAsset", { id: sceneId, assetId: id }).then(forget);

  return (
    <>
      <Menu
        label={`More for ${name}`}
        items={[
          (asset.health || asset.freshness) && {
            label: "Check now",
            icon: RefreshCw,
            onChoose: () => act(check, { done: `${name} was checked.` }),
          },
          crud?.edit && { label: "Edit", icon: Pencil, onChoose: () => setEditing(true) },
          ...more,
          !wasMadeHere && {
            label: "Unpin",
            icon: PinOff,
            onChoose: () => act(unpin, { done: `${name} is unpinned.` }),
          },
          (wasMadeHere || crud?.delete?.tool) && {
            label: wasMadeHere ? "Remove" : `Delete from ${found?.provider.name}`,
            icon: Trash2,
            isDangerous: true,
            onChoose: () => act(remove),
          },
        ]}
      />

      {isEditing && found && (
        <Sheet title={`Edit ${name}`} onClose={() => setEditing(false)}>
          <AssetForm
            {...found}
            sceneId={sceneId}
            asset={asset}
            action="Save"
            onSaved={() => setEditing(false)}
          />
        </Sheet>
      )}
    </>
  );
}
