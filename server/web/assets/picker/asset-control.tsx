import { FolderSearch } from "lucide-react";
import { type ReactNode, useState } from "react";
import type { BrowseItem } from "../../api/contract";
import { useProviders } from "../../api/queries";
import { useHere } from "../../shell/scene";
import { Button } from "../../ui/button";
import type { ControlProps } from "../../ui/form";
import { useAction } from "../../ui/use-action";
import { findType } from "../types";
import { Picker } from "./picker";
import { pinItem } from "./pin-sheet";

interface AssetControlProps extends Omit<ControlProps, "onChange"> {
  /** As `provider_type`. */
  assetType: string;
  accountId?: string;
  /** A form's field takes only what is pinned. A tool's argument takes the service's own id. */
  mustPin?: boolean;
  onChange(value: string, item?: BrowseItem): void;
}

/** A field that names an asset: typed, or chosen in the picker. */
export default function AssetControl(props: AssetControlProps): ReactNode {
  const { assetType, accountId, mustPin, value, onChange, ...attributes } = props;
  const sceneId = useHere().scene.id;
  const noun = findType(useProviders().data ?? [], assetType)?.type.name.toLowerCase() ?? "asset";

  const [isPicking, setPicking] = useState(false);
  const [chosen, setChosen] = useState<{ value: string; name: string }>();
  const { act } = useAction();

  // A pinned asset's id means nothing to a person, so its name is shown instead.
  const name = chosen?.value === value ? chosen.name : value;
  const shown = mustPin ? name : value;

  async function choose(item: BrowseItem): Promise<void> {
    const id = mustPin ? (item.assetId ?? (await pinItem(sceneId, item)).id) : item.id;

    setChosen({ value: id, name: item.name });
    setPicking(false);
    onChange(id, item);
  }

  return (
    <>
      <div className="picker-tools">
        <input
          {...attributes}
          className="input"
          autoCapitalize="none"
          placeholder="ID or pinned name"
          value={shown}
          onChange={(event) => onChange(event.target.value)}
        />
        <Button
          icon={FolderSearch}
          aria-label={`Browse for the ${noun}`}
          onClick={() => setPicking(true)}
        >
          Browse
        </Button>
      </div>
      {name !== shown && <p className="chosen one-line">{name}</p>}

      {isPicking && (
        <Picker
          title={`Choose the ${noun}`}
          assetType={assetType}
          accountId={accountId}
          onChoose={(item) => act(() => choose(item))}
          onClose={() => setPicking(false)}
        />
      )}
    </>
  );
}
