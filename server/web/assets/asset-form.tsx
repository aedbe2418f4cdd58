import { type ReactNode, Suspense, use } from "react";
import { api } from "../api/client";
import type { Asset, AssetType, FormField, Provider } from "../api/contract";
import { type Field, Form, type Values } from "../ui/form";

import { AssetControlContext } from "./control-context";

interface AssetFormProps {
  provider: Provider;
  type: AssetType;
  sceneId: string;
  /** The asset to edit. Without it, the form creates one. */
  asset?: Asset;
  /** The account and parent of a new asset. */
  position?: { accountId?: string; parentId?: string };
  action: string;
  onSaved(asset: Asset): void;
}

/** The form that a type declares, for an account or any other asset. */
export function AssetForm({
  provider,
  type,
  sceneId,
  asset,
  position,
  action,
  onSaved,
}: AssetFormProps): ReactNode {
  const declared = (asset ? type.crud.edit : type.crud.create)?.fields ?? [];

  const AssetControl = use(AssetControlContext);

  const controlFor = ({ type: { assetType } }: FormField): Field["control"] =>
    assetType && AssetControl
      ? (props) => (
          <Suspense>
            <AssetControl {...props} assetType={assetType} mustPin />
          </Suspense>
        )
      : undefined;

  async function save(values: Values): Promise<void> {
    const fields: Record<string, unknown> = {};
    for (const field of declared) fields[field.id] = await sentValue(field, values, sceneId, asset);

    const target = asset
      ? ({ action: "edit", assetId: asset.id } as const)
      : ({ action: "create", method: "form", ...position } as const);

    const saved = await api("crud", {
      provider: provider.id,
      body: { sceneId, type: type.id, fields, ...target },
    });
    if ("display" in saved) onSaved(saved);
  }

  return (
    <Form
      fields={declared.map((field) => ({ ...toField(field, asset), control: controlFor(field) }))}
      action={action}
      submit={save}
    />
  );
}

function toField(field: FormField, asset: Asset | undefined): Field {
  const { id, type } = field;
  const stored = asset?.fields[id];

  if (asset?.secretFields.includes(id))
    return {
      ...field,
      required: false,
      type: { ...type, placeholder: "Leave empty to keep the current value" },
    };
  if (type.kind === "file" && stored)
    return { ...field, required: false, description: "Leave empty to keep the current file" };

  return {
    ...field,
    default: stored === undefined || stored === null ? field.default : String(stored),
  };
}

/** In an edit, null clears a field, and one that is left out keeps its value. */
async function sentValue(
  { id, type }: FormField,
  values: Values,
  sceneId: string,
  asset?: Asset,
): Promise<unknown> {
  const file = values.file(id);
  if (file) return (await api("uploadFile", { id: sceneId, body: file })).id;
  if (type.kind === "toggle") return values.isOn(id);

  const isCleared = asset && type.kind !== "secret" && type.kind !== "file";

  return values.given(id) ?? (isCleared ? null : undefined);
}
