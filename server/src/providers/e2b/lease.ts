import pLimit from "p-limit";
import { Http, hideSecret, type JobProviderContext, PatchbayError, runToEnd } from "patchbay";
import { createSandbox, killSandbox, setLife } from "./control";
import { readEnvdError, readError } from "./errors";

export interface Sandbox {
  id: string;
  domain: string;
  /** Speaks to the daemon inside it, with the sandbox's own token and never the account's key. */
  envd: Http;
  /** Set for the call that started the sandbox, so that a model does not expect earlier files. */
  notice?: string;
}

interface LeasedSandbox extends Sandbox {
  token?: string;
  /** When E2B will end it, in epoch milliseconds. */
  expiresAt: number;
}

export const DEFAULT_TEMPLATE = "base";

/** How long E2B keeps an idle sandbox. It bounds the cost of one left behind by a crashed server. */
const IDLE_SECONDS = 600;

const ENVD_PORT = "49983";

/** The sandbox of one chat or caller. There is none until a tool needs it. */
export class SandboxLease {
  private readonly http: Http;
  private readonly inTurn = pLimit(1);
  private leased?: LeasedSandbox;
  private lostId?: string;

  constructor(private readonly context: JobProviderContext) {
    // A tool's `http` is not at hand when the lease is cleaned up.
    this.http = new Http({
      service: "E2B",
      baseUrl: context.baseUrl,
      headers: { "X-API-Key": context.credential },
      readError,
    });
  }

  get sandboxId(): string | undefined {
    return this.leased?.id;
  }

  /**
   * Runs work in the sandbox, which is kept alive for `seconds` plus the idle time. An error
   * includes the notice too.
   */
  async use<T>(
    { signal, seconds = 0 }: { signal: AbortSignal; seconds?: number },
    work: (sandbox: Sandbox) => Promise<T>,
  ): Promise<T> {
    const sandbox = await this.inTurn(() => this.acquire(signal, seconds + IDLE_SECONDS));

    try {
      return await work(sandbox);
    } catch (thrown) {
      if (!sandbox.notice || !(thrown instanceof PatchbayError)) throw thrown;

      throw new PatchbayError(thrown.code, `${sandbox.notice} ${thrown.message}`, thrown.details);
    }
  }

  /** Returns the id of the sandbox that it ended, if there was one. */
  end(): Promise<string | undefined> {
    return this.inTurn(async () => {
      const id = this.leased?.id;

      if (id) await killSandbox(this.http, id, { retry: true });
      this.leased = undefined;

      return id;
    });
  }

  private async acquire(signal: AbortSignal, lifeSeconds: number): Promise<Sandbox> {
    signal.throwIfAborted();

    if (this.leased && !(await this.keepAlive(this.leased, lifeSeconds))) {
      this.lostId = this.leased.id;
      this.leased = undefined;
    }

    const notice = this.leased ? undefined : noticeOf(this.lostId);
    const leased = this.leased ?? (await runToEnd(() => this.start(signal, lifeSeconds)));
    if (leased.token) hideSecret(leased.token);

    return { id: leased.id, domain: leased.domain, envd: leased.envd, notice };
  }

  /** E2B overwrites the time left, so a short call must not cut into a long one that is under way. */
  private keepAlive(leased: LeasedSandbox, lifeSeconds: number): Promise<boolean> {
    const now = Date.now();
    leased.expiresAt = Math.max(leased.expiresAt, now + lifeSeconds * 1000);

    return setLife(this.http, leased.id, Math.ceil((leased.expiresAt - now) / 1000));
  }

  private async start(signal: AbortSignal, lifeSeconds: number): Promise<LeasedSandbox> {
    const { fields, sceneId, addresses } = this.context;
    const settings = {
      template: fields.template || DEFAULT_TEMPLATE,
      hasInternet: fields.internet ?? true,
      sceneId,
    };

    const created = await createSandbox(this.http, settings, lifeSeconds);
    const { sandboxID: id, envdAccessToken: token } = created;

    // The call ended while the sandbox was starting, and there may be no later call to use it.
    if (signal.aborted) {
      await killSandbox(this.http, id, { retry: true });
      throw signal.reason;
    }

    this.lostId = undefined;
    this.leased = {
      id,
      domain: created.domain || "e2b.app",
      token: token ?? undefined,
      expiresAt: Date.now() + lifeSeconds * 1000,
      envd: new Http({
        service: "The sandbox",
        baseUrl: addresses.sandbox,
        headers: {
          "E2b-Sandbox-Id": id,
          "E2b-Sandbox-Port": ENVD_PORT,
          ...(token && { "X-Access-Token": token }),
        },
        readError: readEnvdError,
      }),
    };

    return this.leased;
  }
}

function noticeOf(lostId: string | undefined): string {
  return lostId
    ? `The sandbox ${lostId} had expired or been killed, and its files and processes are gone. A new one was started.`
    : "A new sandbox was started. It has nothing from any earlier one.";
}
