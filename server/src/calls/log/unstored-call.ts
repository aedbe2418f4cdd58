import type { MCPToolResult } from "../../job-provider";
import { notFound } from "../../lib/errors";
import type { CallRow } from "../../platform/db/schema/calls";
import type { ToolsContext } from "../context";
import type { Outcome } from "../run/outcome";

/** After this long a call is stored as running, so that it can be seen and cancelled. */
const UNSTORED_MS = 250;

const NOTHING_YET = {
  chatId: null,
  toolCallId: null,
  toldState: null,
  sealedInput: null,
  toolChange: null,
  question: null,
  sealedAnswer: null,
  expiresAt: null,
  ticketId: null,
  isCancelled: false,
  hasScreenshot: false,
  result: null,
  error: null,
  idempotencyKey: null,
  requestHash: null,
  decidedBy: null,
  finishedAt: null,
} satisfies Partial<CallRow>;

type Known = Omit<
  CallRow,
  keyof typeof NOTHING_YET | "status" | "serverId" | "createdAt" | "startedAt"
>;

/** A running read that has no row yet. Most end within moments, and are written once, at the end. */
export class UnstoredCall {
  readonly row: CallRow;
  private storing?: Promise<void>;
  private readonly timer: Timer;

  constructor(
    private readonly app: ToolsContext,
    known: Known,
  ) {
    const now = new Date();

    this.row = {
      ...NOTHING_YET,
      ...known,
      status: "running",
      serverId: app.serverId,
      createdAt: now,
      startedAt: now,
    };

    // A failure here is met again by whoever ends the call.
    this.timer = setTimeout(() => this.store().catch(() => {}), UNSTORED_MS);
  }

  get isStored(): boolean {
    return this.storing !== undefined;
  }

  /** From then on it is a call like any other. */
  store(): Promise<void> {
    this.storing ??= this.write(this.row);

    return this.storing;
  }

  async storeAsEnded({ status, error }: Outcome, result: MCPToolResult): Promise<CallRow> {
    const ended = { ...this.row, status, result, error: error ?? null, finishedAt: new Date() };
    clearTimeout(this.timer);
    if (!this.app.readLog.storeSoon(ended)) await this.write(ended);

    return ended;
  }

  private async write(row: CallRow): Promise<void> {
    clearTimeout(this.timer);

    if (!(await this.app.readLog.store(row)))
      throw notFound("call", row.id, "Its scene was deleted while it ran.");
  }
}
