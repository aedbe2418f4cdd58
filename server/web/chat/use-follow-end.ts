import { type RefObject, useLayoutEffect, useRef, useState } from "react";

interface FollowingEnd {
  scroller: RefObject<HTMLDivElement | null>;
  hasLeftEnd: boolean;
  goToEnd(): void;
}

const NEAR_PIXELS = 24;

/** Keeps a scroller at the bottom as its content grows, until the person scrolls up. */
export function useFollowEnd(): FollowingEnd {
  const scroller = useRef<HTMLDivElement>(null);
  const isFollowing = useRef(true);
  const [hasLeftEnd, setLeftEnd] = useState(false);

  useLayoutEffect(() => {
    const element = scroller.current;
    if (!element) return;

    let lastTop = 0;

    // The bottom moves as content grows, so only scrolling up counts as leaving it.
    const notePosition = (): void => {
      const { scrollTop, scrollHeight, clientHeight } = element;

      if (scrollHeight - scrollTop - clientHeight < NEAR_PIXELS) isFollowing.current = true;
      else if (scrollTop < lastTop) isFollowing.current = false;

      lastTop = scrollTop;
      setLeftEnd(!isFollowing.current);
    };

    const observer = new ResizeObserver(() => {
      if (isFollowing.current) element.scrollTop = element.scrollHeight;
      notePosition();
    });

    for (const each of [element, ...element.children]) observer.observe(each);
    element.addEventListener("scroll", notePosition);

    return () => {
      observer.disconnect();
      element.removeEventListener("scroll", notePosition);
    };
  }, []);

  function goToEnd(): void {
    isFollowing.current = true;
    scroller.current?.scrollTo(0, scroller.current.scrollHeight);
  }

  return { scroller, hasLeftEnd, goToEnd };
}
