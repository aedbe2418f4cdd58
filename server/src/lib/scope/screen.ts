/** Something that a person can see and use while a tool waits for them, such as a browser's page. */

/** Copy and paste are left out, since all accounts' pages share one clipboard. */
export const SCREEN_KEYS = [
  "Enter",
  "Tab",
  "Shift+Tab",
  "Escape",
  "Backspace",
  "Delete",
  "ArrowUp",
  "ArrowDown",
  "ArrowLeft",
  "ArrowRight",
  "Home",
  "End",
  "PageUp",
  "PageDown",
  "Control+a",
] as const;

/** Positions are in the frame's own pixels. */
export type ScreenInput =
  | { type: "click"; x: number; y: number }
  | { type: "drag"; x: number; y: number; toX: number; toY: number }
  | { type: "scroll"; x: number; y: number; deltaX: number; deltaY: number }
  | { type: "text"; text: string }
  | { type: "key"; key: (typeof SCREEN_KEYS)[number] }
  | { type: "choose"; index: number }
  | { type: "dialog"; accept: boolean }
  | { type: "resize"; width: number; height: number }
  | { type: "back" };

export interface ScreenFrame {
  /** JPEG, in base64. */
  image: string;
  width: number;
  height: number;
  /** Where the person is, such as a site's origin. */
  location: string;
  /** The message of an open dialog. No other input works until a `dialog` input answers it. */
  dialog?: string;
  /**
   * The options of the focused `<select>`, for `choose`. Its open list cannot be clicked as part of
   * the page.
   */
  options?: { label: string; isSelected: boolean }[];
}

export interface Screen {
  capture(): Promise<ScreenFrame>;
  send(input: ScreenInput): Promise<void>;
}
