import { afterAll, afterEach, expect } from "bun:test";
import { toolContent, z } from "patchbay";
import sharp from "sharp";
import { FORMATS, inTurn } from "../support/models/formats";
import { startVendor, VENDOR_KEY } from "../support/models/vendor";
import { usePatchbay } from "../support/patchbay";
import { declare, testProvider, textResult } from "../support/providers";
import { until } from "../support/wait";

export const PROVIDERS = Object.keys(FORMATS);

export const png = await sharp({ create: { width: 4, height: 4, channels: 3, background: "red" } })
  .png()
  .toBuffer();

const AWKWARD = {
  kind: { const: "note" },
  size: { type: "integer", enum: [1, 2] },
  weight: { type: "number", exclusiveMinimum: 0 },
  tags: { type: ["array", "null"], items: { type: "string" }, uniqueItems: true },
  extra: { type: "object", additionalProperties: { type: "string" }, propertyNames: true },
  either: { oneOf: [{ type: "string" }, { const: 3 }] },
  const: { type: "string" },
};

export const desk = testProvider("desk", {
  createJobClient: async () => ({}),
  getTools: () => [declare("desk_search", AWKWARD, { readOnly: true })],
  executeTool: async () => textResult({ $ref: "#/found" }),
  tools: (tool) => [
    tool({
      name: "desk_look",
      description: "Looks.",
      readOnly: true,
      run: () =>
        toolContent({ type: "image", mimeType: "image/png", data: png.toString("base64") }),
    }),
    tool({
      name: "desk_shred",
      description: "Shreds.",
      requiresApproval: true,
      input: z.object({ paper: z.string().optional() }),
      run: () => "Shredded.",
    }),
  ],
});

/** A mock of each model vendor, and a server that uses them. A request that one refuses fails its test. */
export function useMockVendors() {
  const vendors = Object.fromEntries(PROVIDERS.map((id) => [id, startVendor(FORMATS[id])]));

  // That one's address is a field of its account.
  const env = Object.fromEntries(
    PROVIDERS.filter((id) => id !== "openaicompatible").map((id) => [
      `PATCHBAY_${id.toUpperCase()}_BASE_URL`,
      vendors[id].url,
    ]),
  );

  const patchbay = usePatchbay({ providers: [desk], env });

  afterEach(() => {
    const refusals = Object.values(vendors).flatMap((vendor) => {
      vendor.bodies.length = 0;
      vendor.script = inTurn();

      return vendor.refusals.splice(0);
    });

    expect(refusals).toEqual([]);
  });

  afterAll(() => {
    for (const vendor of Object.values(vendors)) vendor.stop();
  });

  const modelOf = (provider) => `${provider}/${FORMATS[provider].model}`;
  const lastBody = (model) => vendors[model.split("/")[0]].bodies.at(-1);
  const lastSignature = (provider) => [...vendors[provider].signed.keys()].at(-1);
  const search = (id) => ["desk_search", {}, id];

  const connect = (scene, provider, api_key = VENDOR_KEY) =>
    scene.connect(provider, {
      api_key,
      ...(provider === "openaicompatible" && { base_url: vendors[provider].url }),
    });

  /** A chat in a scene that has an account with every vendor. Its model gives these answers. */
  async function chatWith(model, answers, server = patchbay) {
    const scene = await server.newScene();
    await scene.connect("desk", { api_key: "desk-key" });
    for (const provider of PROVIDERS) await connect(scene, provider);

    vendors[model.split("/")[0]].script = inTurn(...answers);

    return { scene, id: (await server.post(`${scene.path}/chats`, { model })).id };
  }

  const switchTo = (id, model) => patchbay.ok("PATCH", `/api/chats/${id}`, { model });

  async function answerTo(id, text) {
    const { parts } = (await patchbay.say(id, text)).messages.at(-1);

    return parts.at(-1).text ?? parts.at(-1).error;
  }

  async function approve(server, scene, chatId) {
    const call = (await scene.calls()).find(({ status }) => status === "awaiting_approval");
    await server.post(`/api/calls/${call.id}/approval`, { decision: "approve" });

    return until(async () => {
      const chat = await server.get(`/api/chats/${chatId}`);

      return chat.status === "idle" && chat.messages.at(-1);
    });
  }

  return {
    vendors,
    env,
    patchbay,
    modelOf,
    lastBody,
    lastSignature,
    search,
    connect,
    chatWith,
    switchTo,
    answerTo,
    approve,
  };
}
