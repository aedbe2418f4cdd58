import { type PointerEvent, type ReactNode, useEffect, useRef } from "react";
import type { ScreenFrame, ScreenInput } from "../api/contract";

interface PictureProps {
  frame: ScreenFrame;
  send(input: ScreenInput): void;
  /** After a click with a mouse, when keys are likely to follow. */
  onMouseClick(): void;
}

interface Point {
  x: number;
  y: number;
}

/** A pointer that moved less than this was a click, not a drag. */
const SLOP = 8;

/** The page's screenshot. Pointer events are forwarded in the screenshot's own pixels. */
export function ScreenPicture({ frame, send, onMouseClick }: PictureProps): ReactNode {
  const picture = useRef<HTMLImageElement>(null);
  const start = useRef<Point>(undefined);
  const { width, height } = frame;

  // React listens to the wheel passively, and so could not keep the console itself from scrolling.
  useEffect(() => {
    const image = picture.current;
    if (!image) return;

    const scroll = (event: WheelEvent): void => {
      event.preventDefault();
      send({
        type: "scroll",
        ...pointIn(image, event, width, height),
        deltaX: event.deltaX,
        deltaY: event.deltaY,
      });
    };
    image.addEventListener("wheel", scroll, { passive: false });

    return () => image.removeEventListener("wheel", scroll);
  }, [send, width, height]);

  function press(event: PointerEvent<HTMLImageElement>): void {
    event.currentTarget.setPointerCapture(event.pointerId);
    start.current = pointIn(event.currentTarget, event, width, height);
  }

  function release(event: PointerEvent<HTMLImageElement>): void {
    const [from, to] = [start.current, pointIn(event.currentTarget, event, width, height)];
    if (!from) return;

    start.current = undefined;
    const [across, down] = [Math.abs(to.x - from.x), Math.abs(to.y - from.y)];
    const isTouch = event.pointerType === "touch";

    if (across + down < SLOP) {
      send({ type: "click", ...from });
      if (!isTouch) onMouseClick();
    } else if (isTouch && down > across) {
      send({ type: "scroll", ...from, deltaX: 0, deltaY: from.y - to.y });
    } else {
      send({ type: "drag", ...from, toX: to.x, toY: to.y });
    }
  }

  return (
    <img
      ref={picture}
      className="screen-picture"
      src={`data:image/jpeg;base64,${frame.image}`}
      alt="The live page"
      width={width}
      height={height}
      draggable={false}
      onPointerDown={press}
      onPointerUp={release}
    />
  );
}

function pointIn(
  image: HTMLElement,
  { clientX, clientY }: { clientX: number; clientY: number },
  width: number,
  height: number,
): Point {
  const box = image.getBoundingClientRect();
  const within = (share: number, size: number): number =>
    Math.round(Math.max(0, Math.min(1, share)) * size);

  return {
    x: within((clientX - box.left) / box.width, width),
    y: within((clientY - box.top) / box.height, height),
  };
}
