import { runCommand } from "../support/patchbay";

export const rotate = (env) => runCommand(["keys", "rotate"], env).ended;

/** Accounts whose keys the service hands back in a form that is not redacted. */
export async function manyAccounts(server, count) {
  const scene = await server.newScene();
  const accounts = [];
  for (let index = 0; index < count; index++)
    accounts.push(await scene.connect("brave", { api_key: `brave-key-${index}` }));

  const keySentBy = async (client, index) =>
    (
      await client
        .scene(scene.id)
        .result("brave_search_web", { query: "x", accountId: accounts[index].id })
    ).searchedFor;

  return { scene, accounts, keySentBy };
}
