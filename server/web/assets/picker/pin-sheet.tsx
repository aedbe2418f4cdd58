import { type ReactNode, useState } from "react";
import { api } from "../../api/client";
import type { Asset, BrowseItem } from "../../api/contract";
import { useHere } from "../../shell/scene";
import { useAction } from "../../ui/use-action";
import { Picker } from "./picker";

export function pinItem(sceneId: string, item: BrowseItem): Promise<Asset> {
  const [provider, type] = item.type.split("/");

  return api("pinAsset", { id: sceneId, body: { provider, type, item } });
}

/** The picker, in which a tap pins or unpins. */
export function PinSheet({
  providerId,
  onClose,
}: {
  providerId?: string;
  onClose(): void;
}): ReactNode {
  const sceneId = useHere().scene.id;
  const { act } = useAction();

  // Browse results are not refetched after a pin, so this tracks each item's current asset.
  const [changed, setChanged] = useState<Record<string, string | null>>({});

  const keyOf = ({ type, accountId, id }: BrowseItem): string => `${type} ${accountId} ${id}`;
  const assetIdOf = (item: BrowseItem): string | null | undefined =>
    keyOf(item) in changed ? changed[keyOf(item)] : item.assetId;

  async function toggle(item: BrowseItem): Promise<void> {
    const assetId = assetIdOf(item);
    if (assetId === item.id)
      throw new Error(
        `${item.name} exists only in Patchbay. Remove it from its card on the Assets page.`,
      );

    if (assetId) await api("unpinAsset", { id: sceneId, assetId });
    const now = assetId ? null : (await pinItem(sceneId, item)).id;

    setChanged((before) => ({ ...before, [keyOf(item)]: now }));
  }

  return (
    <Picker
      title="Pin assets"
      providerId={providerId}
      isPinned={(item) => Boolean(assetIdOf(item))}
      onChoose={(item) => act(() => toggle(item))}
      onClose={onClose}
    />
  );
}
