import { type ReactNode, useEffect, useRef } from "react";

interface PaneProps {
  label: string;
  isCurrent: boolean;
  children: ReactNode;
}

/** Earlier panes stay mounted, so going back restores their search, scroll position and focus. */
export function Pane({ label, isCurrent, children }: PaneProps): ReactNode {
  const pane = useRef<HTMLElement>(null);
  const lastFocused = useRef<HTMLElement>(null);

  useEffect(() => {
    // The sheet itself places the focus when it opens.
    const hasJustOpened = !lastFocused.current && !pane.current?.previousElementSibling;
    if (!isCurrent || hasJustOpened) return;

    (lastFocused.current?.isConnected ? lastFocused : pane).current?.focus({ preventScroll: true });
  }, [isCurrent]);

  return (
    <section
      ref={pane}
      className="pane"
      aria-label={label}
      tabIndex={-1}
      inert={!isCurrent}
      onFocus={({ target }) => {
        lastFocused.current = target;
      }}
    >
      {children}
    </section>
  );
}
