import { defineTool } from "patchbay";

export const unlock = defineTool({
  name: "tides_unlock_gate",
  description: "Unlock a gate of the marina.",
  async run(_input, { ask, http }) {
    const gate = await ask.choice("Which gate?", ["north", { value: "south", label: "South, by the crane" }]);
    const code = await ask.code("Enter the code on your key fob.");

    return http.post("/gates/{gate}/unlock", { params: { gate }, json: { code } });
  },
});
