import { afterAll, afterEach, beforeAll, beforeEach } from "bun:test";
import type { JsonObject } from "../lib/json";
import type { Environment } from "../platform/config";
import { ACCOUNT_TYPE, declaredTools } from "../providers/definition";
import type { UnifiedProvider } from "../providers/unified";
import { forwardTo, LocalService, type Service, type ServiceRequest } from "./local-service";
import { TestScene } from "./test-scene";
import { startTestServer, type TestServer } from "./test-server";

export interface ProviderTestOptions {
  /** A built-in provider, or one in the folder that `PATCHBAY_PROVIDERS` names. */
  providerId: string;
  /** Values for the account's form, over made-up ones with a dummy key. */
  accountFields?: JsonObject;
  /**
   * Who answers the provider's requests, whatever their host: a function, a server's address, or
   * with `"live"` the real service. The default answers `{}`.
   */
  service?: Service | "live" | `http${string}`;
  /** Providers to register besides those, such as one that the test defines. */
  providers?: UnifiedProvider[];
  /** The server's settings. */
  env?: Environment;
}

export interface ProviderUnderTest {
  readonly server: TestServer;
  /** What the service has been sent in this test. */
  readonly requests: ServiceRequest[];
  /** A new scene with one account, if the provider has accounts. */
  scene(accountFields?: JsonObject): Promise<TestScene>;
  /** A new scene with none. */
  emptyScene(): Promise<TestScene>;
  /** The tools, browsing and checks that no test has yet seen to work. */
  untested(): string[];
}

const START_TIMEOUT_MS = 120_000;

/**
 * Starts a Patchbay for the tests of this file or `describe` block. The provider's requests go to
 * `service`, and never to the network.
 *
 * @example
 * const tides = useProvider({ providerId: "tides", service: () => ({ high: "06:12" }) });
 * test("…", async () => expect(await (await tides.scene()).result("tides_get_forecast")).toEqual(…));
 */
export function useProvider(options: ProviderTestOptions): ProviderUnderTest {
  const { providerId, service = () => ({}), providers, env } = options;
  const exercised = new Set<string>();

  let local: LocalService;
  let server: TestServer;

  beforeAll(async () => {
    local = new LocalService(typeof service === "string" ? forwardTo(service) : service);

    const standIn = (id: string): LocalService["fetch"] | undefined =>
      service !== "live" && isSameService(server, providerId, id) ? local.fetch : undefined;

    const { PATCHBAY_PROVIDERS } = process.env;
    server = await startTestServer({ PATCHBAY_PROVIDERS, ...env }, { providers, standIn });
  }, START_TIMEOUT_MS);

  beforeEach(() => void local.requests.splice(0));

  afterEach(() => {
    const [error] = local.errors.splice(0);
    if (error) throw error;
  });

  afterAll(async () => {
    await server?.stop();
    local.stop();
  }, START_TIMEOUT_MS);

  const emptyScene = (): Promise<TestScene> => TestScene.create(server, providerId, exercised);

  return {
    get server(): TestServer {
      return server;
    },
    get requests(): ServiceRequest[] {
      return local.requests;
    },
    emptyScene,
    async scene(accountFields): Promise<TestScene> {
      const scene = await emptyScene();
      if (scene.canConnect) await scene.connect({ ...options.accountFields, ...accountFields });

      return scene;
    },
    untested: () =>
      partsOf(server.app.registry.get(providerId)).filter((part) => !exercised.has(part)),
  };
}

/** Providers that share a grant are one service. Any other, such as a chat's model, is left alone. */
function isSameService(server: TestServer | undefined, tested: string, other: string): boolean {
  const ownerOf = (id: string): string => server?.app.registry.find(id)?.auth.oauthProvider ?? id;

  return ownerOf(tested) === ownerOf(other);
}

function partsOf(provider: UnifiedProvider): string[] {
  const resources = provider.assetTypes.filter(({ id }) => id !== ACCOUNT_TYPE);
  const browsed = resources.filter(({ crud }) => provider.browse && !crud?.create);
  const checked = provider.assetTypes.filter(({ enrich, widget }) => enrich ?? widget);

  return [
    ...declaredTools(provider).map(({ name }) => `tool ${name}`),
    ...browsed.map(({ id }) => `browse ${id}`),
    ...checked.map(({ id }) => `check ${id}`),
  ];
}
