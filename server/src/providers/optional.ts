import type { ProviderFactory } from "./unified";

/** The built-in providers that are off unless `PATCHBAY_ENABLE` names them. One that is off is never imported. */
export const OPTIONAL_PROVIDERS: Record<string, () => Promise<{ default: ProviderFactory }>> = {
  answers: () => import("../../optional/answers"),
  formfill: () => import("../../optional/formfill"),
  jobs: () => import("../../optional/jobs"),
  optout: () => import("../../optional/optout"),
  tyrpay: () => import("../../optional/tyrpay"),
  zkp2p: () => import("../../optional/zkp2p"),
};
