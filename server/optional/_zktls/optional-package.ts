import { PatchbayError, quote } from "patchbay";

/** Imports a package that Patchbay does not depend on, and that an operator may have added. */
export type ImportPackage = <T>(name: string) => Promise<T>;

export const importIfInstalled: ImportPackage = async (name) => {
  let path: string;

  try {
    path = Bun.resolveSync(name, import.meta.dir);
  } catch {
    throw new PatchbayError("not_configured", `The package ${quote(name)} is not installed.`, {
      suggestion: "The operator can install it beside Patchbay's own packages, and start again.",
    });
  }

  return import(path);
};
