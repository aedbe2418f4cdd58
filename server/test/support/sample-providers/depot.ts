import { assetType, testProvider } from "../providers";

const PAGE = 500;

/** A provider with as many crates as an account's name says. Its second page is empty. */
export const depot = testProvider("depot", {
  assetTypes: [assetType("crate", { name: "Crate", namePlural: "Crates" })],

  async browse({ cursor = "0" }, { account }) {
    if (cursor === "gap") return { items: [], nextCursor: String(PAGE) };

    const [start, total] = [Number(cursor), Number(account.name)];
    const end = Math.min(start + PAGE, total);

    return {
      items: Array.from({ length: end - start }, (_, place) => ({
        id: `c${start + place + 1}`,
        name: `Crate ${start + place + 1}`,
      })),
      nextCursor: end === total ? undefined : start === 0 ? "gap" : String(end),
    };
  },
});

/** A scene with that many crates to browse, all of them pinned. One statement pins them, for speed. */
export async function fillDepot(server, count) {
  const scene = await server.newScene();
  await scene.connect("depot", { api_key: "depot-key", name: String(count) });
  const { id } = await scene.pin(
    "depot",
    "crate",
    (await scene.browse("depot", { type: "crate" })).items[0],
  );

  // Each id keeps the time of the first, so they are listed in order and before any later pin.
  await server.query(`
    insert into assets (id, scene_id, scope, provider, type, name, external_id, account_asset_id, fields, secret_fields)
    select left(id, 16) || 'f' || lpad(to_hex(n), 19, '0'), scene_id, scope, provider, type, 'Crate ' || n, 'c' || n,
      account_asset_id, fields, secret_fields
    from assets, generate_series(1, ${count}) n where id = '${id}' and n > 1`);

  return scene;
}
