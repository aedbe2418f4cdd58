/** Comparing or searching this much text costs about as much as one read. */
const CHARS_PER_STEP = 200;

/**
 * A view of a JSON value that reports the cost of every read to `spend`. Code that can only walk
 * the value is thus bounded in time and memory, since `spend` may throw.
 */
export function metered<T>(value: T, spend: (steps: number) => void): T {
  const handler: ProxyHandler<object> = {
    get(target, key) {
      const child: unknown = Reflect.get(target, key);
      spend(typeof child === "string" ? 1 + child.length / CHARS_PER_STEP : 1);

      return view(child);
    },

    ownKeys(target) {
      const keys = Reflect.ownKeys(target);
      spend(keys.length);

      return keys;
    },
  };

  function view<V>(inner: V): V {
    return typeof inner === "object" && inner !== null
      ? new Proxy<V & object>(inner, handler)
      : inner;
  }

  return view(value);
}
