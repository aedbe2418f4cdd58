import { useVirtualizer } from "@tanstack/react-virtual";
import { type ReactNode, useLayoutEffect, useRef, useState } from "react";
import type { Asset } from "../api/contract";
import { AssetCard } from "./asset-card";

const GAP = 12;
const USUAL_HEIGHT = 200;

/** A virtualised grid that scrolls with the page: only rows near the viewport are rendered. */
export function CardGrid({ assets }: { assets: Asset[] }): ReactNode {
  const grid = useRef<HTMLUListElement>(null);
  const [columns, setColumns] = useState(1);
  const [top, setTop] = useState(0);

  // The style sheet decides the number of columns.
  useLayoutEffect(() => {
    const element = grid.current;
    if (!element) return;

    const measure = (): void => {
      setColumns(getComputedStyle(element).gridTemplateColumns.split(" ").length);
      setTop(element.offsetTop);
    };
    measure();
    addEventListener("resize", measure);

    return () => removeEventListener("resize", measure);
  }, []);

  const list = useVirtualizer({
    count: Math.ceil(assets.length / columns),
    getScrollElement: () => grid.current?.closest("main") ?? null,
    estimateSize: () => USUAL_HEIGHT,
    scrollMargin: top,
    gap: GAP,
    overscan: 2,
  });

  const rows = list.getVirtualItems();
  const paddingTop = (rows[0]?.start ?? top) - top;

  // The cards are siblings, so one that moves to another row keeps its open sheet and its focus.
  return (
    <ul
      ref={grid}
      className="grid card-grid"
      aria-label="Pinned assets"
      style={{ gap: GAP, paddingTop, height: list.getTotalSize() }}
    >
      {rows.flatMap(({ index }) =>
        assets.slice(index * columns, (index + 1) * columns).map((asset, column) => (
          <li
            key={asset.id}
            ref={column === 0 ? list.measureElement : undefined}
            data-index={index}
            aria-posinset={index * columns + column + 1}
            aria-setsize={assets.length}
          >
            <AssetCard listed={asset} />
          </li>
        )),
      )}
    </ul>
  );
}
