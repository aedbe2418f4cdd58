import { runCommand } from "../support/patchbay";

export const patchbay = (args, env, input) => runCommand(args, env, {}, input).ended;

export const tides = (tool = "tides_get_forecast") => `import { apiKeyProvider, z } from "patchbay";
  export default apiKeyProvider({ id: "tides", name: "Tides", baseUrl: "https://api.tides.example",
    tools: (tool) => [
      tool({ name: "${tool}", description: "High water.", readOnly: true,
        input: z.object({ harbour: z.string(), days: z.int().optional() }),
        run: (query, { http }) => http.get("/tides", { query }) }),
      tool({ name: "tides_open_gate", description: "Opens it.", requiresApproval: true,
        run: async (_input, { ask }) => "Opened " + await ask.choice("Which?", ["north", "south"]) }),
    ] });`;
