import { styleText } from "node:util";
import type { ErrorBody } from "../../lib/errors";
import { describeError, printable } from "../printable";

export type Style = "bold" | "dim" | "green" | "red" | "yellow";

/** All output goes through here, and is made printable on the way. */
export class Screen {
  isMidLine = false;

  private buffered?: string[];
  private written: Promise<void> = Promise.resolve();

  write(text: string, style?: Style): void {
    const safe = printable(text);
    if (safe === "") return;

    this.isMidLine = !safe.endsWith("\n");
    const styled = style && process.stdout.isTTY ? styleText(style, safe) : safe;

    if (this.buffered) this.buffered.push(styled);
    else this.send(styled);
  }

  line(text: string, style?: Style): void {
    this.endLine();
    this.write(text, style);
    this.write("\n");
  }

  endLine(): void {
    if (this.isMidLine) this.write("\n");
  }

  error(error: ErrorBody): void {
    this.line(describeError(error), "red");
  }

  /** Buffers output while a person types, so that it does not land in their line. */
  pause(): void {
    this.endLine();
    this.buffered = [];
  }

  resume(): void {
    if (this.buffered?.length) this.send(this.buffered.join(""));

    this.buffered = undefined;
  }

  /** Exiting would cut off output that a slow pipe has not read yet. */
  flush(): Promise<void> {
    this.endLine();

    return this.written;
  }

  private send(text: string): void {
    this.written = new Promise((resolve) => process.stdout.write(text, () => resolve()));
  }
}
