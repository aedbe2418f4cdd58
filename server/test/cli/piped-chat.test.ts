import { afterAll, describe, expect, test } from "bun:test";
import { startModel } from "../support/model";
import { runCommand, usePatchbay } from "../support/patchbay";
import { startGarden } from "../support/sample-providers/garden";

const garden = startGarden();
afterAll(garden.stop);

const patchbay = usePatchbay({ providers: [garden.provider] });

describe("with piped input", () => {
  test("each line is a message, and a call is shown with its account, assets, progress and outcome", async () => {
    using model = startModel(({ last }) => {
      if (last.content === "Water it")
        return { calls: [["garden_set_moisture", { plant: "p1", percent: 80 }]] };

      return last.role === "tool" ? "It is watered." : `Re: ${last.content}`;
    });
    const scene = await patchbay.newScene();
    await scene.connect("openaicompatible", { base_url: model.url, name: "Local" });
    await scene.connect("garden", { api_key: "garden-key", name: "Roof" });
    await scene.pin("garden", "plant", { id: "p1", name: "Basil" });

    const { code, stdout, stderr } = await runCommand(
      ["chat", "--scene", scene.id],
      { PATCHBAY_URL: patchbay.url },
      {},
      { stdin: new Blob(["Water it\n//etc"]) },
    ).ended;

    expect([code, stderr]).toEqual([0, ""]);
    expect(stdout.split("\n")).toEqual([
      "Chatting with openaicompatible/scripted. /help lists the commands.",
      "",
      "> Water it",
      "• garden_set_moisture (Roof) on Basil",
      "  garden_set_moisture │ Opening the valve.",
      "✓ garden_set_moisture",
      "It is watered.",
      "",
      "> //etc",
      "Re: /etc",
      "",
      "> ",
      `To resume: patchbay chat --chat ${/--chat (\S+)/.exec(stdout)[1]}`,
      "",
    ]);
  });
});
