import { customType, timestamp } from "drizzle-orm/pg-core";

// Three conventions apply to every table:
// - Outside data goes in `json` columns, since `jsonb` refuses NUL and half a surrogate pair.
// - A column named `sealed_…` holds an envelope from the keyring, bound to the row's `id`.
//   The key check finds such columns by that name.
// - A nullable column named `lease_…` is valid only while its server is alive. A backup leaves it out.

/** For JSON that may be a bare string, which Drizzle's own `json` would parse a second time. */
export const anyJson = customType<{ data: unknown; driverData: unknown }>({
  dataType: () => "json",
  toDriver: (value) => JSON.stringify(value),
});

export const timestamptz = () => timestamp({ withTimezone: true });

export const timestampNow = () => timestamptz().notNull().defaultNow();
