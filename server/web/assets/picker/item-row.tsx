import { ChevronRight, Pin } from "lucide-react";
import type { ReactNode } from "react";
import type { AssetType, BrowseItem } from "../../api/contract";
import { Button } from "../../ui/button";
import { Tile } from "../../ui/parts";
import { symbolIcon } from "../../ui/symbols";

interface ItemRowProps {
  item: BrowseItem;
  type: AssetType;
  accountName?: string;
  /** Set only when selecting an item toggles its pin. */
  isPinned?: boolean;
  onChoose?(): void;
  onOpen?(): void;
}

/** Clicking a row opens its children, or else selects it. If it can do both, a button selects. */
export function ItemRow({
  item,
  type,
  accountName,
  isPinned,
  onChoose,
  onOpen,
}: ItemRowProps): ReactNode {
  const { title, subtitle } = item.display;
  const below = [accountName, subtitle].filter(Boolean).join(" · ");
  const pins = isPinned !== undefined;

  return (
    <div className="item">
      <button
        type="button"
        className="row"
        aria-pressed={onOpen ? undefined : isPinned}
        onClick={onOpen ?? onChoose}
      >
        <Tile icon={symbolIcon(type.icon)} />
        <span className="grow">
          <strong className="one-line">{title}</strong>
          {below && <span className="quiet one-line">{below}</span>}
        </span>
        {onOpen ? (
          <ChevronRight />
        ) : (
          pins && (
            <span className="pin-mark">
              <Pin />
            </span>
          )
        )}
      </button>

      {onOpen &&
        onChoose &&
        (pins ? (
          <button
            type="button"
            className="pin-mark"
            aria-label={`Pin ${title}`}
            aria-pressed={isPinned}
            onClick={onChoose}
          >
            <Pin />
          </button>
        ) : (
          <Button small aria-label={`Choose ${title}`} onClick={onChoose}>
            Choose
          </Button>
        ))}
    </div>
  );
}
