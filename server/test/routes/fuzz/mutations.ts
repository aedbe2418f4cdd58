/** Requests that differ from a valid one in one place. A request is `{ params, query, headers, body }`. */
import * as fc from "fast-check";
import { literalAddress } from "../../../src/lib/http/hosts";
import { isObject } from "../../../src/lib/json";

/** Bytes that go into a URL or a body with no escaping. */
export class Verbatim {
  constructor(readonly text) {}
}

const base64url = (value) => Buffer.from(JSON.stringify(value)).toString("base64url");

const TEXTS = [
  ...["", " ", "\r\n", "\0", "\udc00", "\u202e", "İß🎉", "null", "true", "'\"\\", "%", "_", "*"],
  ...["__proto__", "constructor", "toString", "{{name}}", "$[", "$..*", "a/b/c", "/", "a:b:c"],
  ...["-1", "1.5", "1e999", "NaN", "2147483648", "9007199254740991", "9".repeat(30)],
  ...["http://", "http://[", "https://nowhere.invalid/client", "https://a:b@nowhere.invalid:0"],
  ...[`scn_${"f".repeat(32)}`, base64url({ "\0": "\0" }), base64url({ a: 1 }), base64url(null)],
];

const DATES = [
  ...["2031-02-30T00:00:00Z", "2031-12-31T23:59:60Z", "0000-01-01T00:00:00Z", "2031-01-01"],
  ...["9999-12-31T23:59:59-23:59", "0001-01-01T00:00:00+23:59", "+275760-09-13T00:00:00Z"],
];

const NUMBERS = [0, -1, 0.5, 2 ** 31, 2 ** 53 - 1, -(2 ** 63), 1e308];
const LONG_NUMBERS = ["1e999", "-1e999", "9".repeat(400)].map((digits) => JSON.rawJSON(digits));
const ODD_KEYS = ["extra", "", "__proto__", "constructor", "toString", "toJSON", "\0", "\ud800"];
const ESCAPES = ["%", "%zz", "%00", "%2500", "%E0%A4", "%ED%A0%80", "%C0%80", "%2F", "%0D%0A"];

const OTHER_TYPES = [
  ...[undefined, null, true, 7, "text", [], [null], [[]], {}, { a: { "\0": "\ud800" } }],
  JSON.parse('{"__proto__":{"length":1},"toString":1}'),
];

const BODIES = [
  ...["", "{", "null", "\0", "\ufeff", '{"a":1}{', "%&=&%"],
  `${"[".repeat(5_000)}${"]".repeat(5_000)}`,
].map((text) => new Verbatim(text));

const HEADERS = [
  ...["authorization", "cookie", "host", "origin", "accept", "content-type", "content-encoding"],
  ...["x-forwarded-for", "x-request-id", "range", "mcp-session-id", "mcp-protocol-version"],
];

const HEADER_VALUES = [
  ...["", "%", "ÿ\u0080", "[", "a b", "a:99999", ";;=,", "x".repeat(4_000), "Bearer", "Bearer ÿ"],
  ...["Bearer a.%", "Bearer pbt_%00", "Basic !", `Basic ${btoa("\0:%")}`, "gzip"],
  ...["patchbay.session_token=%E0%A4.%", "patchbay.session_token=%00.a"],
];

/** Text that does not compress, since PostgreSQL limits an index's entry after compressing it. */
const noise = (length) =>
  Array.from({ length }, (_, at) =>
    String.fromCharCode(0x4e00 + (Bun.hash.crc32(`${at}`) % 20_000)),
  ).join("");

/**
 * For each place that `schema` or `request` has, `runs` changes drawn by `seed`, and those that
 * are always tried. A change is `{ path, to }`, where `to` gives the new value from the valid one.
 */
export async function mutationsOf(schema, request, { seed, runs, ids }) {
  const places = Object.keys(schema.properties)
    .flatMap((part) => placesIn(schema.properties[part], request[part], [part]))
    .filter(({ path }) => path.length > 1 || ["query", "body"].includes(path[0]));

  const draw = (arbitrary, path) =>
    fc.sample(fc.noBias(arbitrary), { seed: Bun.hash.crc32(`${seed} ${path}`), numRuns: runs });

  const inPlaces = await Array.fromAsync(places, async (place) =>
    [...alwaysTried(place), ...(await draw(changesFor(place, ids), place.path))]
      .filter((to) => !makesAnAddress(place.value, to))
      .map((to) => ({ path: place.path, to })),
  );

  const header = fc.tuple(fc.constantFrom(...HEADERS), fc.constantFrom(...HEADER_VALUES));
  const inHeaders = (await draw(header, "headers")).map(([name, value]) => ({
    path: ["headers", name],
    to: () => value,
  }));

  return [...inPlaces.flat(), ...inHeaders];
}

export function mutate(value, { path: [step, ...path], to }) {
  if (step === undefined) return to(value);

  const child = mutate(value?.[step], { path, to });

  return typeof step === "number"
    ? (value ?? []).toSpliced(step, 1, child)
    : { ...value, [step]: child };
}

/** The schema has the fields that the request left out, and the request those of a free-form object. */
function placesIn(given, value, path) {
  const schema = (given?.anyOf ?? given?.oneOf)?.[0] ?? given ?? {};
  const keys = Object.keys({ ...schema.properties, ...(isPlain(value) && value) });

  return [
    { path, schema, value },
    ...keys.flatMap((key) => placesIn(schema.properties?.[key], value?.[key], [...path, key])),
    ...(schema.items || Array.isArray(value)
      ? placesIn(schema.items, value?.[0], [...path, 0])
      : []),
  ];
}

const isPlain = (value) => isObject(value) && !(value instanceof Uint8Array);
const oneOf = (values) => fc.constantFrom(...values.map((value) => () => value));

function typeOf({ schema, value }) {
  if (value instanceof Uint8Array) return "bytes";
  if (Array.isArray(value)) return "array";

  return [schema.type ?? typeof value].flat()[0].replace("integer", "number");
}

/** PostgreSQL refuses these two wherever they get through, so no seed may miss them. */
function alwaysTried(place) {
  if (place.schema.format === "date-time") return DATES.map((date) => () => date);
  if (typeOf(place) !== "string" || place.schema.enum || place.path[0] === "headers") return [];

  return ["\0", "\ud800"].map(
    (mark) =>
      (valid = "a") =>
        valid + mark,
  );
}

function changesFor(place, ids) {
  const { path, schema } = place;
  const isInBody = path[0] === "body";

  const ofItsType = {
    string: () => textChanges(place, ids),
    number: () => [oneOf([...NUMBERS, ...LONG_NUMBERS]), oneOf(edgesOf(schema))],
    boolean: () => [oneOf([true, false, "false", 0])],
    array: () => [
      fc
        .constantFrom(2, schema.maxItems ?? 2_000)
        .map((count) => (valid) => Array(count).fill(valid?.[0] ?? "a")),
    ],
    object: () => [
      fc
        .tuple(fc.constantFrom(...ODD_KEYS), fc.constantFrom(...OTHER_TYPES, "\0"))
        .map(([key, value]) => (valid) => ({ ...valid, [key]: value })),
    ],
    bytes: () => [
      fc.nat(80).map((at) => (valid) => valid.subarray(0, at)),
      fc.tuple(fc.nat(), fc.nat(255)).map(
        ([at, byte]) =>
          (valid) =>
            valid.with(at % valid.length, byte),
      ),
    ],
  }[typeOf(place)];

  return fc.oneof(
    ...(ofItsType?.() ?? []),
    ...(isInBody || path.length > 1 ? [oneOf(OTHER_TYPES)] : []),
    ...(isInBody && path.length === 1 ? [oneOf(BODIES)] : []),
  );
}

function edgesOf({ minimum = 0, maximum = 2 ** 32 }) {
  return [minimum - 1, minimum, maximum, maximum + 1];
}

function textChanges({ path, schema, value }, ids) {
  const isInBody = path[0] === "body";

  // Longer addresses and headers are refused by the runtime, before any route.
  const longest = isInBody ? 50_000 : 1_500;
  const lengths = [Math.min(schema.maxLength ?? longest, longest), longest];
  const otherKinds = ids.filter((id) => id.split("_")[0] !== String(value).split("_")[0]);

  return [
    oneOf(TEXTS),
    oneOf(otherKinds),
    oneOf(schema.enum ?? lengths.map(noise)),
    fc.constantFrom(...TEXTS).map(
      (text) =>
        (valid = "") =>
          `${valid}${text}`,
    ),
    fc.string({ unit: "binary" }).map((text) => () => text),
    ...(isInBody ? [] : [oneOf(ESCAPES.map((text) => new Verbatim(text)))]),
  ];
}

/** A bare number is an IP address too, and must not be put where the server expects one. */
function makesAnAddress(valid, to) {
  if (typeof valid !== "string" || !/^https?:/.test(valid)) return false;

  const changed = to(valid);
  const text = typeof changed === "string" ? changed : JSON.stringify(changed);

  return [URL.parse(text), URL.parse(`http://${text}`)].some(
    (url) => url && literalAddress(url) && url.origin !== new URL(valid).origin,
  );
}
