/** The argument of a `ProviderFactory`, which runs once at each start. */
export interface ProviderSetup {
  /** An environment variable's trimmed value. A blank one counts as unset. */
  read(name: string): string | undefined;
  /** Tells the operator something that does not stop the start: in the log, and in `patchbay check`. */
  note(text: string): void;
  /** True under `patchbay check`, which is the place for checks too slow for a start. */
  isCheck: boolean;
}
