/** Runs the probes of one suite case against one provider, and records their results. */
import type { SuiteCase } from "../providers/checks";
import type { UnifiedProvider } from "../providers/unified";
import type { LocalService, Service, ServiceRequest } from "./local-service";
import { type Probe, type ProbeResult, probesOf, startProbe } from "./probes";
import { type TestAsset, TestScene } from "./test-scene";
import type { TestServer } from "./test-server";

export interface Observation extends ProbeResult {
  probe: Probe;
  requests: ServiceRequest[];
}

export class Trial {
  constructor(
    readonly server: TestServer,
    readonly service: LocalService,
    readonly provider: UnifiedProvider,
    private readonly suiteCase: SuiteCase,
  ) {}

  emptyScene(): Promise<TestScene> {
    return TestScene.create(this.server, this.provider.id);
  }

  /** A new scene with an account for each key, if the provider has accounts. */
  async sceneWith(keys: string[]): Promise<{ scene: TestScene; accounts: TestAsset[] }> {
    const scene = await this.emptyScene();
    const accounts: TestAsset[] = [];

    for (const key of scene.canConnect ? keys : []) accounts.push(await scene.connect({}, key));

    return { scene, accounts };
  }

  /** Starts the provider and runs every probe, with the service answering so. */
  async runAll(handle: Service, key: string): Promise<Observation[]> {
    this.service.handle = handle;

    const { scene, accounts } = await this.sceneWith([key]);
    const seen = await this.observeEach([startProbe(scene)]);

    return [...seen, ...(await this.observeEach(await probesOf(scene, accounts.at(0))))];
  }

  /** One at a time, so that each request is known to be that probe's. */
  async observeEach(probes: Probe[], accountId?: string): Promise<Observation[]> {
    const observations: Observation[] = [];

    for (const probe of this.withoutSkipped(probes)) {
      this.service.requests.length = 0;
      const result = await probe.run(accountId);

      observations.push({ probe, ...result, requests: this.service.requests.splice(0) });
    }

    return observations;
  }

  withoutSkipped<T extends { name: string }>(probes: T[]): T[] {
    const skipped = this.provider.checks?.skip?.[this.suiteCase];

    return probes.filter(({ name }) => typeof skipped !== "object" || !skipped[name]);
  }
}

/** The probes that reached the service. Throws if none did, since the case would then test nothing. */
export function reaching(observations: Observation[]): Observation[] {
  const reached = observations.filter(({ requests }) => requests.length > 0);
  if (reached.length > 0) return reached;

  throw new Error(
    "Nothing reached the service. Give checks.fields and checks.inputs, or skip this case with a reason.",
  );
}
