import { PatchbayError } from "../errors";
import { type AssetToSave, currentScope } from "./provider-scope";

/**
 * Pins what a tool has made to the call's scene, under its account. One that is pinned already is
 * brought up to date, and checked again soon.
 *
 * @example
 * await saveAsset({ type: "booking", id: booking.id, name: `Berth at ${harbour}` });
 */
export function saveAsset(asset: AssetToSave): Promise<void> {
  const call = currentScope()?.call;
  if (!call) throw new PatchbayError("provider_error", "saveAsset works only while a tool runs.");

  return call.saveAsset(asset);
}
