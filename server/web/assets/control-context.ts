import { type ComponentType, createContext } from "react";
import type { ControlProps } from "../ui/form";

/** Forms and the picker open each other. The shell provides this, to avoid an import cycle. */
export const AssetControlContext = createContext<
  ComponentType<ControlProps & { assetType: string; mustPin: boolean }> | undefined
>(undefined);
