/** The run that the crash test plays, and the moments of it that can be seen from outside. */
import { spawnPatchbay } from "../support/patchbay";
import { until } from "../support/wait";

/** What the model answers, step by step, to each message. A call is its tool and its `ref`. */
export const SCRIPT = {
  Order: [
    { words: ["Let me ", "look. "], calls: { stock: "shop_read", order: "shop_write" } },
    { words: ["Now the ", "refund. "], calls: { refund: "shop_refund", price: "shop_read" } },
    { words: ["And a ", "receipt. "], calls: { receipt: "shop_write", total: "shop_read" } },
    { words: ["It is ", "all ", "done. "], calls: {} },
  ],
  Thanks: [{ words: ["You are ", "welcome. "], calls: {} }],
  Again: [{ words: ["Still here. "], calls: {} }],
};

function momentsOfStep(step, { words, calls }) {
  const entries = Object.entries(calls);
  const chunks = Array.from({ length: words.length + entries.length }, (_, index) => index + 1);

  const ofCall = ([ref, tool]) => [
    ...(tool === "shop_refund"
      ? ["asked for", "sent"].map((what) => ["approval", `the approval is ${what}`])
      : []),
    [tool === "shop_read" ? "read" : "write under way", `the shop has the ${ref} request`],
    [tool === "shop_read" ? "read" : "write done", `the shop answers the ${ref} request`],
    ...(tool === "shop_refund" ? [["approval", "the approval is answered"]] : []),
  ];

  return [
    ["model request", `the model is asked for ${step}`],
    ...chunks.map((number) => ["model chunk", `the model has sent chunk ${number} of ${step}`]),
    ["model chunk", `the model ends ${step}`],
    ...entries.flatMap(ofCall),
    ["stored", `${step} is stored`],
  ];
}

/** In the order of the run, but for what happens in parallel. */
export const MOMENTS = [
  ...["Order", "Thanks"].flatMap((text) => [
    ["message", `${text} is sent`],
    ["message", `${text} is accepted`],
  ]),
  ...["Order", "Thanks"].flatMap((text) =>
    SCRIPT[text].flatMap((answer, index) => momentsOfStep(`${text} ${index + 1}`, answer)),
  ),
].map(([kind, name]) => ({ kind, name }));

/** The scripted model. A message is a key of `SCRIPT` and a tag, which makes its refs unique. */
export async function answerAsModel({ messages }, reach) {
  const start = messages.findLastIndex(({ role }) => role === "user");
  const [text, tag] = messages[start].content.split(" ");
  const index = messages.slice(start).filter(({ role }) => role === "assistant").length;
  const { words, calls } = SCRIPT[text][index];
  const step = `${text} ${index + 1}`;

  const deltas = [
    ...words.map((content) => ({ content })),
    ...Object.entries(calls).map(([ref, name], index) => {
      const call = { name, arguments: JSON.stringify({ ref: `${ref}-${tag}` }) };

      return { tool_calls: [{ index, id: `call_${ref}`, type: "function", function: call }] };
    }),
  ];

  async function* chunks() {
    for (const [index, delta] of deltas.entries()) {
      yield delta;
      await reach(`the model has sent chunk ${index + 1} of ${step}`);
    }

    void reach(`the model ends ${step}`);
  }

  await reach(`the model is asked for ${step}`);

  return { chunks: chunks() };
}

export async function answerAsShop({ query }, reach) {
  const [ref] = query.ref.split("-");

  await reach(`the shop has the ${ref} request`);
  void reach(`the shop answers the ${ref} request`);

  return query;
}

/** A server process that is started again whenever it is killed. */
export async function startMortalServer(env) {
  let current = spawnPatchbay(env);
  await current;

  return {
    /** Gives how the process ended, as soon as it has. */
    async kill() {
      const dying = await current;
      const ended = dying.stop("SIGKILL");
      current = ended.then(() => spawnPatchbay(env));

      return { ...(await ended), signal: dying.run.child.signalCode };
    },

    /** Does `work` with a client, and again if the server was killed under it. Other failures are real. */
    async use(work) {
      while (true) {
        const used = current;

        try {
          return await work(await used);
        } catch (error) {
          if (used === current) throw error;
        }
      }
    },

    stop: async () => (await current).stop("SIGKILL"),
  };
}

/** Plays the person: two messages, the second of which waits its turn, and one approval. */
export async function playRun(server, chatId, tag, reach) {
  const path = `/api/chats/${chatId}`;
  const run = { events: [], accepted: [] };

  async function send(text) {
    const reply = await server.use((client) => {
      const headers = { "idempotency-key": text };
      const reply = client.send("POST", `${path}/messages`, { text: `${text} ${tag}` }, headers);
      void reach(`${text} is sent`);

      return reply;
    });
    if (reply.status !== 202) throw new Error(`${text} gave ${reply.status}: ${reply.text}`);

    run.accepted.push(reply.body.id);
    await reach(`${text} is accepted`);
  }

  async function approve() {
    const isAsking = ({ call }) => call?.status === "awaiting_approval";
    const { call } = await until(() => run.events.find(isAsking), "the approval to be asked for");
    await reach("the approval is asked for");

    let attempts = 0;
    const reply = await server.use((client) => {
      attempts++;
      const reply = client.send("POST", `/api/calls/${call.id}/approval`, { decision: "approve" });
      void reach("the approval is sent");

      return reply;
    });

    // The attempt whose answer was lost may have been taken.
    if (reply.status !== 200 && !(reply.status === 409 && attempts > 1))
      throw new Error(`The approval gave ${reply.status}: ${reply.text}`);

    await reach("the approval is answered");
  }

  const steps = ["Order", "Thanks"].flatMap((text) =>
    SCRIPT[text].map((_, index) => `${text} ${index + 1}`),
  );

  /** A step is stored with its results, or with its answer if it makes no call. */
  function take(event) {
    run.events.push(event);

    const { role, parts } = event.message ?? { role: "user" };
    if (role !== "user" && !parts.some(({ type }) => type === "tool_call"))
      void reach(`${steps.shift()} is stored`);
  }

  async function follow(client) {
    const after = String(run.events.at(-1)?.id ?? 0);
    using stream = await client.listen(`${path}/events`, { "last-event-id": after });

    await until(() => {
      for (const event of stream.events.splice(0)) take(event);
      if (stream.hasEnded) throw new Error("The stream ended early.");

      return steps.length === 0 && run.events.at(-1).status === "idle";
    }, "the run to end");
  }

  async function act() {
    await send("Order");
    await send("Thanks");
    await approve();
  }

  await Promise.all([server.use(follow), act()]);

  return run;
}
