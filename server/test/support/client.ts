import { until } from "./wait";

/** Speaks to a server over its socket, as any client would. */
export class Client {
  constructor(
    readonly url,
    readonly token,
  ) {}

  as(token) {
    return new Client(this.url, token);
  }

  async send(method, path, body, headers = {}) {
    const response = await fetch(this.url + path, {
      method,
      headers: { ...(this.token && { authorization: `Bearer ${this.token}` }), ...headers },
      body:
        body === undefined || typeof body === "string" || body instanceof Uint8Array
          ? body
          : JSON.stringify(body),
      redirect: "manual",
    });

    const text = await response.text();
    const isJson = response.headers.get("content-type")?.includes("json");

    return {
      status: response.status,
      headers: response.headers,
      text,
      body: isJson ? JSON.parse(text) : undefined,
    };
  }

  /** The body of a request that must succeed. */
  async ok(method, path, body, headers) {
    const reply = await this.send(method, path, body, headers);
    if (reply.status >= 300)
      throw new Error(`${method} ${path} gave ${reply.status}: ${reply.text}`);

    return reply.body;
  }

  get(path) {
    return this.ok("GET", path);
  }

  post(path, body = {}) {
    return this.ok("POST", path, body);
  }

  /** A new person who joins by an invitation to `scene`, as a client of their own. */
  async invite(scene, role = "member") {
    const { url } = await this.post(`${scene.path}/invitations`, { role });
    const login = { email: `${crypto.randomUUID()}@example.test`, password: "a fine password" };
    const { token, person } = await this.as().post("/api/auth/sign-up", {
      name: role,
      ...login,
      code: new URL(url).hash.slice(1),
    });

    return Object.assign(this.as(token), { person, login });
  }

  async newScene(parentId) {
    return this.scene((await this.post("/api/scenes", { name: "Test", parentId })).id);
  }

  scene(id) {
    return new SceneClient(this, id);
  }

  /** The chat, once it has that status. */
  chatWhen(chatId, status) {
    return until(async () => {
      const chat = await this.get(`/api/chats/${chatId}`);

      return chat.status === status && chat;
    }, `the chat to be ${status}`);
  }

  async say(chatId, text, status = "idle") {
    await this.post(`/api/chats/${chatId}/messages`, { text });

    return this.chatWhen(chatId, status);
  }

  /** Reads an event stream up to the first event that `isLast` accepts, then hangs up. */
  async events(path, isLast, headers = {}) {
    using stream = await this.listen(path, headers);
    await stream.next(isLast);

    return stream.events.slice(0, stream.events.findIndex(isLast) + 1);
  }

  /** Opens an event stream, and gathers its events until it is disposed of. */
  async listen(path, headers = {}) {
    const hangUp = new AbortController();
    const response = await fetch(this.url + path, {
      headers: { authorization: `Bearer ${this.token}`, ...headers },
      signal: hangUp.signal,
    });
    if (!response.ok)
      throw new Error(`GET ${path} gave ${response.status}: ${await response.text()}`);

    const stream = { events: [], hasEnded: false, [Symbol.dispose]: () => hangUp.abort() };

    async function read() {
      let buffer = "";

      for await (const text of response.body.pipeThrough(new TextDecoderStream())) {
        const blocks = (buffer + text).split("\n\n");
        buffer = blocks.pop();

        for (const block of blocks.filter((block) => !block.startsWith(":"))) {
          const field = (name) => new RegExp(`^${name}: (.*)$`, "m").exec(block)?.[1];
          stream.events.push({
            ...(field("id") && { id: Number(field("id")) }),
            event: field("event"),
            ...JSON.parse(field("data")),
          });
        }
      }
    }

    const end = () => Object.assign(stream, { hasEnded: true });
    read().then(end, end);

    /** The first event, past or future, that `matches` accepts. */
    stream.next = (matches) =>
      until(() => {
        const event = stream.events.find(matches);
        if (!event && stream.hasEnded) throw new Error("The stream ended early.");

        return event;
      }, `the event ${matches}`);

    return stream;
  }
}

class SceneClient {
  constructor(
    readonly client,
    readonly id,
  ) {
    this.path = `/api/scenes/${id}`;
  }

  /** The same scene, through a new scene token. */
  async agent(options = {}) {
    const { token } = await this.client.post(`${this.path}/tokens`, { name: "Agent", ...options });

    return this.client.as(token).scene(this.id);
  }

  crud(provider, request) {
    return this.client.send("POST", `/api/providers/${provider}/crud`, {
      sceneId: this.id,
      type: "account",
      ...request,
    });
  }

  connect(provider, fields) {
    return this.client.post(`/api/providers/${provider}/crud`, {
      sceneId: this.id,
      type: "account",
      action: "create",
      fields,
    });
  }

  /** Begins a sign-in at a provider's service. */
  authorize(provider, request = {}) {
    return this.client.post(`/api/providers/${provider}/crud`, {
      sceneId: this.id,
      type: "account",
      action: "create",
      ...request,
    });
  }

  /** The code flow from end to end. `visit` is the browser: it gives the address that it ends up at. */
  async signIn(provider, visit, request) {
    const { id, authorizationUrl } = await this.authorize(provider, request);
    const code = (await visit(authorizationUrl)).searchParams.get("code");

    return code
      ? this.client.post(`/api/authorizations/${id}/redeem`, { code })
      : this.client.post(`/api/authorizations/${id}/poll`);
  }

  browse(provider, query) {
    return this.client.get(
      `/api/providers/${provider}/browse?${new URLSearchParams({ sceneId: this.id, ...query })}`,
    );
  }

  pin(provider, type, item) {
    return this.client.post(`${this.path}/assets`, { provider, type, item });
  }

  async assets() {
    return (await this.client.get(`${this.path}/assets`)).items;
  }

  tools(format) {
    return this.client.get(`${this.path}/tools${format ? `?format=${format}` : ""}`);
  }

  call(name, input = {}, headers) {
    return this.client.ok("POST", `${this.path}/tools/${name}`, { input }, headers);
  }

  /** The JSON result of a call that must succeed. */
  async result(name, input) {
    const call = await this.call(name, input);
    if (call.status !== "succeeded") throw new Error(`${name} gave ${JSON.stringify(call.error)}`);

    return JSON.parse(call.result.content[0].text);
  }

  async calls() {
    return (await this.client.get(`${this.path}/calls`)).items;
  }

  setPolicy(rule) {
    return this.client.ok("PUT", `${this.path}/policy`, rule);
  }

  /** A chat with a scripted model, which is connected first. */
  async chat(model, fields = {}) {
    const { accountId } = await this.connect("openaicompatible", {
      base_url: model.url,
      ...fields,
    });

    return (
      await this.client.post(`${this.path}/chats`, {
        model: "openaicompatible/scripted",
        accountId,
      })
    ).id;
  }
}
