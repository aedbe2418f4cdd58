type NullableKey<T> = {
  [Key in keyof T]: unknown extends T[Key] ? never : null extends T[Key] ? Key : never;
}[keyof T];

export type WithoutNulls<T> = Omit<T, NullableKey<T>> & {
  [Key in NullableKey<T>]?: Exclude<T[Key], null>;
};

export function pick<T, Key extends keyof T>(object: T, ...keys: Key[]): Pick<T, Key> {
  const picked = {} as Pick<T, Key>;
  for (const key of keys) picked[key] = object[key];

  return picked;
}

/** For showing a row: the database says null where the API leaves a field out. */
export function withoutNulls<T extends object>(row: T): WithoutNulls<T> {
  const view: Partial<T> = { ...row };
  for (const key in view) view[key] ??= undefined;

  return view as WithoutNulls<T>;
}
