type NullableKey<T> = {
  [Key in keyof T]: unknown extends T[Key] ? never : null extends T[Key] ? Key : never;
}[keyof T];

export type WithoutNulls<T> = Omit<T, NullableKey<T>> & {
  [Key in NullableKey<T>]?: Exclude<T[Key], null>;
};

export function pick<T, Key extends keyof T>(object: T, ...keys: Key[]): Pick<T, Key> {
  return Object.fromEntries(keys.map((key) => [key, object[key]])) as Pick<T, Key>;
}

/** For showing a row: the database says null where the API leaves a field out. */
export function withoutNulls<T extends object>(row: T): WithoutNulls<T> {
  return Object.fromEntries(
    Object.entries(row).map(([key, value]) => [key, value ?? undefined]),
  ) as WithoutNulls<T>;
}
