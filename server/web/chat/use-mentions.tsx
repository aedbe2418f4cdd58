import { FolderSearch } from "lucide-react";
import { type ComponentProps, type KeyboardEvent, type ReactNode, useId, useState } from "react";
import type { Asset } from "../api/contract";
import { useAll, useProviders } from "../api/queries";
import { findType } from "../assets/types";
import { useHere } from "../shell/scene";
import { matches } from "../ui/format";
import { Logo } from "../ui/parts";
import { Problem } from "../ui/states";
import type { Mention } from "./mention";

interface MentionActions {
  onChoose(asset: Asset): void;
  onBrowse(): void;
  onDismiss(): void;
}

interface Mentions {
  list: ReactNode;
  /** For the field, which keeps the focus while the list is open. */
  attributes: ComponentProps<"textarea">;
  /** Returns whether the list handled the key. */
  takeKey(event: KeyboardEvent): boolean;
}

const MOST_SHOWN = 5;

/** The pinned assets that match what follows an `@`, and a last entry that opens the picker. */
export function useMentions(
  mention: Mention | undefined,
  { onChoose, onBrowse, onDismiss }: MentionActions,
): Mentions {
  const id = useId();
  const providers = useProviders().data ?? [];
  const [moved, setMoved] = useState<{ search: string; index: number }>();
  const pinned = useAll(
    "listAssets",
    { id: useHere().scene.id, query: { kind: "pinned" } },
    { enabled: mention !== undefined },
  );

  if (!mention) return { list: null, attributes: {}, takeKey: () => false };

  const { search } = mention;
  const fitting = pinned.data?.filter(({ name }) => matches(search, name)) ?? [];
  const assets = fitting.slice(0, MOST_SHOWN);
  const count = assets.length + 1;

  // A word that fits no asset may be a person's handle, and then Enter should still send.
  const first = search && assets.length === 0 && !pinned.isLoading ? undefined : 0;
  const active = moved?.search === search ? moved.index % count : first;

  function choose(index: number): void {
    setMoved(undefined);

    if (assets[index]) onChoose(assets[index]);
    else onBrowse();
  }

  function takeKey({ key, shiftKey }: KeyboardEvent): boolean {
    if (key === "ArrowDown") setMoved({ search, index: (active ?? -1) + 1 });
    else if (key === "ArrowUp") setMoved({ search, index: (active ?? 0) + count - 1 });
    else if (key === "Escape") onDismiss();
    else if (key !== "Enter" || shiftKey || active === undefined) return false;
    else if (!pinned.isLoading) choose(active);

    return true;
  }

  const option = (index: number, children: ReactNode): ReactNode => (
    <button
      key={index}
      id={`${id}-${index}`}
      type="button"
      role="option"
      tabIndex={-1}
      className="menu-item"
      aria-selected={index === active}
      data-highlighted={index === active || undefined}
      onMouseDown={(event) => event.preventDefault()}
      onClick={() => choose(index)}
    >
      {children}
    </button>
  );

  const note = pinned.isLoading
    ? "Loading…"
    : fitting.length > assets.length
      ? "Type to find more pinned assets"
      : assets.length > 0
        ? "Pinned assets"
        : search
          ? "No pinned asset matches"
          : "Nothing is pinned";

  const list = (
    <div className="menu mentions">
      {pinned.error ? <Problem error={pinned.error} /> : <p className="quiet">{note}</p>}
      <div id={id} role="listbox" aria-label="Assets">
        {assets.map(({ provider, name, type }, index) =>
          option(
            index,
            <>
              <Logo provider={provider} size={20} />
              <span className="grow one-line">{name}</span>
              <span className="quiet">{findType(providers, type)?.type.name}</span>
            </>,
          ),
        )}
        {option(
          assets.length,
          <>
            <FolderSearch />
            Browse your accounts…
          </>,
        )}
      </div>
    </div>
  );

  return {
    list,
    takeKey,
    attributes: {
      "aria-controls": id,
      "aria-activedescendant": active === undefined ? undefined : `${id}-${active}`,
    },
  };
}
