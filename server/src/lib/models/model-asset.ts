import { type AssetTypeDefinition, defineAssetType } from "../../providers/base";

/** The `model` type of a provider. An item's id is what follows `provider/` in a chat's model. */
export function defineModelType(): AssetTypeDefinition {
  return defineAssetType({
    id: "model",
    name: "Model",
    namePlural: "Models",
    icon: "brain",
    parent: "account",
  });
}
