import { createInterface, type Interface } from "node:readline";
import { Writable } from "node:stream";
import { PatchbayError } from "../../lib/errors";
import { printable } from "../printable";
import type { Screen } from "./screen";

export interface AskOptions {
  /** It is neither echoed nor kept in the history. */
  secret?: boolean;
  /** On a terminal, what was typed before the prompt appeared is no answer to it. */
  fresh?: boolean;
  /** Withdraws the prompt, and `ask` throws the signal's reason. */
  signal?: AbortSignal;
}

/** Lines from a terminal or a pipe. */
export class Keyboard implements Disposable {
  readonly isTerminal = process.stdin.isTTY === true;

  /** A person must see their prompts even when the output goes to a file. */
  private readonly display =
    this.isTerminal && !process.stdout.isTTY ? process.stderr : process.stdout;
  private readonly reader: Interface;
  private readonly lines: string[] = [];
  private isEchoing = false;
  private hasEnded = false;
  private wake?: () => void;

  constructor(
    private readonly screen: Screen,
    onInterrupt: () => void,
  ) {
    const echo = new Writable({
      write: (chunk: Buffer, _encoding, done): void => {
        if (this.isEchoing) this.display.write(chunk);
        done();
      },
    });
    Object.defineProperty(echo, "columns", { get: () => this.display.columns });

    this.reader = createInterface({
      input: process.stdin,
      output: echo,
      terminal: this.isTerminal,
      crlfDelay: Number.POSITIVE_INFINITY,
    });

    this.reader.on("SIGINT", onInterrupt);
    this.reader.on("history", (history) => {
      if (!this.isEchoing) history.shift();
    });
    this.reader.on("line", (line) => {
      // What was pasted after this line may be a password.
      this.isEchoing = false;
      this.lines.push(line);
      this.wake?.();
    });
    this.reader.on("close", () => {
      this.hasEnded = true;
      this.wake?.();
    });
  }

  /** Returns undefined at the end of the input. */
  async ask(prompt: string, options: AskOptions = {}): Promise<string | undefined> {
    const { secret, fresh, signal } = options;
    signal?.throwIfAborted();

    const isFresh = fresh && this.isTerminal;
    const typedAhead = isFresh ? this.lines.splice(0) : [];
    const isLive = this.isTerminal && !secret && !this.hasEnded && this.lines.length === 0;

    this.screen.pause();
    if (isFresh) this.dropDraft();

    if (isLive) {
      this.isEchoing = true;
      this.reader.setPrompt(prompt);
      this.reader.prompt(true);
    } else {
      this.display.write(prompt);
    }

    const line = await this.nextLine(signal);
    this.isEchoing = false;
    this.lines.unshift(...typedAhead);

    if (!isLive || line === undefined)
      this.display.write(`${secret ? "" : printable(line ?? "")}\n`);
    if (isFresh) this.dropDraft();
    this.screen.resume();

    if (line === undefined) signal?.throwIfAborted();

    return line;
  }

  /** Like `ask`, but throws at the end of the input. */
  async require(prompt: string, ifEnded: string, options?: AskOptions): Promise<string> {
    const line = await this.ask(prompt, options);
    if (line === undefined) throw new PatchbayError("cancelled", ifEnded);

    return line;
  }

  /**
   * Lets a person try again. Piped input gets no retry: its next line was written for another
   * prompt, and might approve what it never saw.
   */
  refuse(error: PatchbayError): void {
    if (!this.isTerminal) throw error;

    this.screen.error(error.toJSON());
  }

  /** Ends the line of a prompt that is being left unanswered. */
  abandonPrompt(): void {
    if (this.wake) this.display.write("\n");

    this.screen.resume();
  }

  [Symbol.dispose](): void {
    // Closing must not look like the end of the input to a prompt that was abandoned.
    this.wake = undefined;
    this.reader.close();
  }

  private async nextLine(signal?: AbortSignal): Promise<string | undefined> {
    if (this.lines.length === 0 && !this.hasEnded) {
      const { promise, resolve } = Promise.withResolvers<void>();
      const wake = (): void => resolve();

      this.wake = wake;
      signal?.addEventListener("abort", wake);
      await promise;
      this.wake = undefined;
      signal?.removeEventListener("abort", wake);
    }

    return this.lines.shift();
  }

  private dropDraft(): void {
    Object.assign(this.reader, { line: "", cursor: 0 });
  }
}
