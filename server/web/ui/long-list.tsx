import { useVirtualizer } from "@tanstack/react-virtual";
import { type ReactNode, useRef } from "react";

interface LongListProps<Item> {
  label: string;
  items: Item[];
  heightOf(item: Item): number;
  children(item: Item): ReactNode;
  /** After the last item. */
  end?: ReactNode;
}

/** A virtualised list with its own scrollbar: only the visible rows are rendered. */
export function LongList<Item>({
  label,
  items,
  heightOf,
  children,
  end,
}: LongListProps<Item>): ReactNode {
  const scroller = useRef<HTMLDivElement>(null);

  const list = useVirtualizer({
    count: items.length,
    getScrollElement: () => scroller.current,
    estimateSize: (index) => heightOf(items[index]),
    // Tab moves to a row that is drawn, which scrolls, which draws more.
    overscan: 8,
  });

  return (
    <div ref={scroller} className="long-list">
      <ul aria-label={label} style={{ height: list.getTotalSize() }}>
        {list.getVirtualItems().map(({ index, start, size }) => (
          <li
            key={index}
            aria-posinset={index + 1}
            aria-setsize={items.length}
            style={{ height: size, translate: `0 ${start}px` }}
          >
            {children(items[index])}
          </li>
        ))}
      </ul>
      {end}
    </div>
  );
}
