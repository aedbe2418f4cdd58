import type { ProviderFactory } from "./unified";

/** The built-in providers that are off unless `PATCHBAY_ENABLE` names them. One that is off is never imported. */
export const OPTIONAL_PROVIDERS: Record<string, () => Promise<{ default: ProviderFactory }>> = {
  answers: () => import("./answers"),
  formfill: () => import("./formfill"),
  jobs: () => import("./jobs"),
  optout: () => import("./optout"),
  tyrpay: () => import("./tyrpay"),
  zkp2p: () => import("./zkp2p"),
};
