import { connectMcp, textIn } from "./mcp/client";

/** Searches the scene's tools as an MCP client does. `find` gives the first ten names, best first. */
export async function openSearch(scene) {
  const client = await connectMcp("modern", await scene.agent({ compact: true }));

  return {
    async find(query) {
      const result = await client.call("patchbay_search_tools", { query });
      if (result.isError) throw new Error(textIn(result));

      return JSON.parse(textIn(result)).tools.map(({ name }) => name);
    },
    [Symbol.asyncDispose]: () => client.close(),
  };
}
