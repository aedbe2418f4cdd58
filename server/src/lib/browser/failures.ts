/** Turns what the browser throws into errors that name the step, the selector and the cause. */
import { messageOf, PatchbayError, quote } from "../errors";
import { formatSeconds } from "../text/text";
import type { BrowserLease } from "./lease";

export interface Step {
  name: string;
  selector?: string;
  timeoutMs: number;
}

/** Thrown at a step's deadline, for work that has no timeout of its own. */
export class StepOverdue extends Error {}

const GONE = /has been closed|Target closed|crashed|Connection closed/i;

export function browserStopped(where: string): PatchbayError {
  return new PatchbayError("browser_stopped", `The browser stopped ${where}.`, {
    suggestion: "The next call gets a new one.",
    retryable: true,
  });
}

export function isBrowserGone({ lost }: BrowserLease, thrown: unknown): boolean {
  return lost.aborted || (!(thrown instanceof PatchbayError) && GONE.test(messageOf(thrown)));
}

export function stepFailure(lease: BrowserLease, step: Step, thrown: unknown): PatchbayError {
  if (thrown instanceof PatchbayError) return thrown;

  const name = `the step ${quote(step.name)}`;
  if (isBrowserGone(lease, thrown)) return browserStopped(`during ${name}`);

  const log = Bun.stripANSI(messageOf(thrown));
  const [, netError, address] = /net::(ERR_\w+)(?: at (\S+))?/.exec(log) ?? [];

  if (netError) {
    const hostname = URL.parse(address ?? "")?.hostname;
    const obstacle = lease.obstacleAt(hostname) ?? lease.obstacleAt();

    return new PatchbayError(
      obstacle?.code ?? "service_unreachable",
      `The page of ${name} could not be loaded: ${obstacle?.message ?? `${netError}.`}`,
      obstacle?.details ?? { retryable: true },
    );
  }

  const isLate =
    thrown instanceof StepOverdue || (thrown instanceof Error && thrown.name === "TimeoutError");
  const wait = formatSeconds(step.timeoutMs);

  if (isLate && /navigating to/.test(log)) {
    return new PatchbayError("timeout", `The page of ${name} did not load within ${wait}.`, {
      retryable: true,
    });
  }

  const selector = step.selector ?? /waiting for (.+?)(?: to be \w+)?$/m.exec(log)?.[1];
  const cause = isLate
    ? `it was not done within ${wait}`
    : log
        .split("\n")[0]
        .replace(/^\w+\.\w+: (Error: )?/, "")
        .replace(/\.$/, "");

  return pageChanged({ name: step.name, selector }, cause);
}

/** The error for a page that is not what its definition expects. `cause` follows a colon in the message. */
export function pageChanged(
  { name, selector }: Omit<Step, "timeoutMs">,
  cause: string,
): PatchbayError {
  return new PatchbayError(
    "page_changed",
    `The step ${quote(name)} failed${selector ? ` at ${selector}` : ""}: ${cause}.`,
    {
      suggestion:
        "The page may have changed, so its definition needs fixing. Do not repeat the call.",
    },
  );
}
