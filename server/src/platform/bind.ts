/** A feature's functions, with their first argument already supplied. */
export type Bound<Functions> = {
  [Name in keyof Functions]: Functions[Name] extends (
    context: never,
    ...args: infer Args
  ) => infer Result
    ? (...args: Args) => Result
    : never;
};

/** Builds a feature's public interface, so that its callers need neither its state nor its dependencies. */
export function bindAll<
  Context,
  Functions extends Record<string, (context: Context, ...args: never[]) => unknown>,
>(context: Context, functions: Functions): Bound<Functions> {
  const entries = Object.entries(functions).map(([name, each]) => [
    name,
    each.bind(undefined, context),
  ]);

  return Object.fromEntries(entries);
}
