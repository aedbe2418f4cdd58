/** One scene with one provider in it, driven through the HTTP API as a person. */
import type { z } from "zod";
import type { BrowsableItem } from "../lib/browse";
import type { ConfigFieldDefinition } from "../lib/form-fields";
import { type JsonObject, parseJson } from "../lib/json";
import type { ScreenInput } from "../lib/scope/screen";
import { ACCOUNT_TYPE, credentialFieldOf } from "../providers/definition";
import type { UnifiedProvider } from "../providers/unified";
import type * as assets from "../routes/schemas/assets";
import type * as tools from "../routes/schemas/tools";
import type { ToolView } from "../tools/toolset/tool-list";
import type { ToolsetFailure } from "../tools/toolset/toolset";
import { dummySignIn } from "./dummy-sign-in";
import { sampleFields } from "./samples";
import type { TestServer } from "./test-server";

export type TestAsset = z.infer<typeof assets.Asset>;
export type TestCall = z.infer<typeof tools.Call>;
export type TestPage = z.infer<typeof assets.BrowsePage>;

/** The credential of a test's account, unless its fields give another. */
export const DUMMY_KEY = "dummy-key-0123456789";

const POLL_MS = 20;

export class TestScene {
  private constructor(
    private readonly server: TestServer,
    readonly provider: UnifiedProvider,
    readonly id: string,
    private readonly exercised: Set<string>,
  ) {}

  /** `exercised` gathers what has been seen to work: `tool …`, `browse …` and `check …`. */
  static async create(
    server: TestServer,
    providerId: string,
    exercised: Set<string> = new Set(),
  ): Promise<TestScene> {
    const provider = server.app.registry.get(providerId);
    const { id } = await server.request<{ id: string }>("POST", "/api/scenes", { name: "Test" });

    return new TestScene(server, provider, id, exercised);
  }

  get canConnect(): boolean {
    return Boolean(this.provider.assetTypes.find(({ id }) => id === ACCOUNT_TYPE)?.crud?.create);
  }

  /** Adds an account. One with no form gets a grant whose token is `access_token`, or the dummy key. */
  async connect(given: JsonObject = {}, key: string = DUMMY_KEY): Promise<TestAsset> {
    const { provider } = this;
    const fields = { ...provider.checks?.fields, ...given };
    const form = this.formOf(ACCOUNT_TYPE);

    if (form.length > 0 && !fields.access_token) {
      const made = sampleFields(form, credentialFieldOf(provider), key);

      return this.create(ACCOUNT_TYPE, { ...made, ...fields });
    }

    const { access_token = key, ...plain } = fields;
    const id = await dummySignIn(this.server.app, this.id, provider, String(access_token), plain);

    return this.asset(id);
  }

  /** Makes an asset by its form. For a field that takes a file, give its text or its bytes. */
  async create(type: string, given: JsonObject): Promise<TestAsset> {
    const fields = { ...given };

    for (const { id } of this.formOf(type).filter((field) => field.type.kind === "file")) {
      const content = given[id];
      if (typeof content === "string" || content instanceof Uint8Array)
        fields[id] = await this.upload(new Blob([Buffer.from(content)]));
    }

    return this.crud({ action: "create", type, fields, method: "form" });
  }

  /** Deletes an asset, at the service too if its type has a delete tool. */
  async remove({ id, type }: TestAsset): Promise<void> {
    await this.crud({ action: "delete", type, assetId: id });
  }

  async assets(): Promise<TestAsset[]> {
    return (await this.get<{ items: TestAsset[] }>("assets")).items;
  }

  tools(): Promise<{ items: ToolView[]; context: string; failures: ToolsetFailure[] }> {
    return this.get("tools");
  }

  async calls(): Promise<TestCall[]> {
    return (await this.get<{ items: TestCall[] }>("calls?limit=200")).items;
  }

  /** Calls a tool, and returns the call whether it succeeded or failed. */
  async call(name: string, input: JsonObject = {}): Promise<TestCall> {
    const path = `/api/scenes/${this.id}/tools/${name}`;
    const call = await this.server.request<TestCall>("POST", path, { input });
    if (call.status === "succeeded") this.exercised.add(`tool ${name}`);

    return call;
  }

  /**
   * Answers the call's question, or with no value declines it. Returns the call once it has ended
   * or asks again.
   */
  async answer(call: TestCall, value?: string | boolean): Promise<TestCall> {
    const answer = value === undefined ? { decline: true } : { value };
    await this.server.request("POST", `/api/calls/${call.id}/answer`, {
      questionId: call.question?.id,
      ...answer,
    });

    return this.next(call);
  }

  /** Waits until the call has ended or asks a new question. */
  async next({ id, question }: TestCall): Promise<TestCall> {
    while (true) {
      const call = await this.server.request<TestCall>("GET", `/api/calls/${id}`);
      if (call.status === "succeeded") this.exercised.add(`tool ${call.tool}`);
      if (call.finishedAt || (call.question && call.question.id !== question?.id)) return call;

      await Bun.sleep(POLL_MS);
    }
  }

  /** Uses the live screen of a call that waits, as a person would. */
  async useScreen({ id }: TestCall, ...inputs: ScreenInput[]): Promise<void> {
    for (const input of inputs)
      await this.server.request("POST", `/api/calls/${id}/screen`, { input });
  }

  /** The result of a call that must succeed: its JSON, or else its text. */
  async result(name: string, input?: JsonObject): Promise<unknown> {
    const { status, result, error } = await this.call(name, input);
    if (status !== "succeeded") throw new Error(`${name} gave ${JSON.stringify(error)}`);

    const text = result?.content.find((part) => part.type === "text")?.text ?? "";

    return parseJson(text) ?? text;
  }

  /** `query` may have `parentId`, `search`, `cursor` and `accountId`. */
  async browse(type: string, query: Record<string, string> = {}): Promise<TestPage> {
    const parameters = new URLSearchParams({ sceneId: this.id, type, ...query });
    const path = `/api/providers/${this.provider.id}/browse?${parameters}`;

    const page = await this.server.request<TestPage>("GET", path);
    if (page.items.length > 0) this.exercised.add(`browse ${type}`);

    return page;
  }

  /** Takes an item as `browse` gave it. */
  pin(item: BrowsableItem & { type: string }): Promise<TestAsset> {
    const body = { provider: this.provider.id, type: item.type, item };

    return this.server.request("POST", `/api/scenes/${this.id}/assets`, body);
  }

  /** The asset with its `health` and `preview`, fetched now. */
  async check({ id }: { id: string }): Promise<TestAsset> {
    const asset = await this.server.request<TestAsset>("GET", `/api/assets/${id}?refresh=true`);
    if (!asset.freshness?.error) this.exercised.add(`check ${asset.type.split("/")[1]}`);

    return asset;
  }

  /** From the list, since getting one asset would check it. */
  private async asset(id: string): Promise<TestAsset> {
    const [asset] = (await this.assets()).filter((each) => each.id === id);

    return asset;
  }

  private formOf(typeId: string): ConfigFieldDefinition[] {
    return this.provider.assetTypes.find(({ id }) => id === typeId)?.crud?.create?.fields ?? [];
  }

  private async upload(file: Blob): Promise<string> {
    const path = `/api/scenes/${this.id}/files`;

    return (await this.server.request<{ id: string }>("POST", path, file)).id;
  }

  private crud(request: JsonObject): Promise<TestAsset> {
    const path = `/api/providers/${this.provider.id}/crud`;

    return this.server.request("POST", path, { sceneId: this.id, ...request });
  }

  private get<T>(path: string): Promise<T> {
    return this.server.request("GET", `/api/scenes/${this.id}/${path}`);
  }
}
