import { contractClient } from "./contract-client";

/**
 * What a person does in a native app, done by a client that has only the contract. It names no
 * provider, type, field, tool or action: all of that comes from the catalogue. `secret` is the
 * one thing that a person would have to paste.
 */
export async function useAsAPhoneWould(description, url, token, providerId, secret) {
  const api = contractClient(description, url).as(token);
  const { id: sceneId } = await api.call("createScene", { body: { name: "Phone" } });
  using events = await api.listen("followScene", { id: sceneId });
  await events.next(({ type }) => type === "sync");

  const provider = (await api.call("listProviders")).items.find(({ id }) => id === providerId);
  const crud = (body) => api.call("crud", { provider: provider.id, body: { sceneId, ...body } });

  const fill = (fields) =>
    Object.fromEntries(
      fields.map(({ id, type }) => [
        id,
        { secret, number: type.min, toggle: true, select: type.options?.[0].value }[type.kind] ??
          "Typed",
      ]),
    );

  let type = provider.assetTypes.find(({ id }) => id === "account");
  await crud({ action: "create", type: type.id, fields: fill(type.crud.create.fields) });

  const trail = [];
  const childOf = (parent) => provider.assetTypes.find((each) => each.parent === parent.id);

  while (childOf(type)) {
    type = childOf(type);
    const { id: parentId, accountId } = trail.at(-1) ?? {};
    trail.push(
      (
        await api.call("browse", {
          provider: provider.id,
          sceneId,
          type: type.id,
          parentId,
          accountId,
        })
      ).items[0],
    );
  }

  const { id } = await api.call("pinAsset", {
    id: sceneId,
    body: { provider: provider.id, type: type.id, item: trail.at(-1) },
  });
  const healthBecomes = async (status) =>
    (await events.next((event) => event.assetId === id && event.health?.status === status)).health;

  const healths = [await healthBecomes("green")];
  const edited = await crud({
    action: "edit",
    type: type.id,
    assetId: id,
    fields: fill(type.crud.edit.fields),
  });

  const call = await api.call("runAction", {
    id,
    actionId: edited.actions.find(({ url }) => !url).id,
    body: {},
  });
  healths.push(await healthBecomes("red"));
  const card = (await api.call("getAsset", { id })).display.card;

  const removal = await api.call("previewRemoval", { id });
  await crud({ action: "delete", type: type.id, assetId: id });
  await events.next(({ assetId, change }) => assetId === id && change === "removed");

  const left = (await api.call("listAssets", { id: sceneId })).items;

  return {
    trail: trail.map(({ display }) => display.title),
    edited: edited.fields,
    call: call.status,
    healths,
    card,
    removal,
    left: left.map(({ name }) => name),
  };
}
