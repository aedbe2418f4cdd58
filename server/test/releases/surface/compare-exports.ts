/**
 * Finds the changes to exported names and types that could break a program.
 *
 * The compiler's own assignability would not do. It accepts a removed optional member and a narrowed
 * parameter of a method, and it refuses two copies of one class that has private members.
 */
import type { Exports, External, Parameter, Shape, Signature, Structure } from "./type-shape";

/** An input is written by the program, and may come to accept more. An output may promise more. */
type Direction = "input" | "output";

/** Patchbay makes these and hands them to provider code, so they may gain required members. */
const MADE_BY_PATCHBAY = new Set([
  "Ask",
  "BrowseContext",
  "ClientConfig",
  "EnvironmentContext",
  "JobProviderContext",
  "ProviderSetup",
  "Tab",
  "ToolContext",
]);

export function compareExports(released: Exports, today: Exports): string[] {
  const comparison = new Comparison(released, today);
  const paths = Object.keys(released.values);
  const kept = paths.filter((path) => path in today.values);
  const breaks = paths
    .filter((path) => !kept.includes(path))
    .map((path) => `"${path}" can no longer be imported`);

  for (const path of kept) {
    for (const [name, old] of Object.entries(released.values[path])) {
      const now = today.values[path][name];

      if (now) breaks.push(...comparison.compare(old, now, "output", `"${path}": ${name}`));
      else breaks.push(`"${path}" no longer exports ${name}`);
    }
  }

  // The values have shown which way each type travels. One that none of them uses may go both ways.
  const used = new Set(comparison.used);

  for (const path of kept) {
    for (const [name, old] of Object.entries(released.types[path])) {
      const now = today.types[path][name];
      const place = `"${path}": ${name}`;

      if (!now) {
        breaks.push(`"${path}" no longer exports the type ${name}`);
        continue;
      }

      const both: Direction[] = ["input", "output"];
      const seen = both.filter((direction) => used.has(`${name} ${direction}`));

      breaks.push(...comparison.compareTypeParameters(old.typeParams, now.typeParams, place));
      for (const direction of seen.length > 0 ? seen : both)
        breaks.push(...comparison.compare(old.type, now.type, direction, place));
    }
  }

  return [...new Set(breaks)];
}

class Comparison {
  /** Each named type that was compared, with its direction. */
  readonly used = new Set<string>();
  private readonly results = new Map<string, string[]>();

  constructor(
    private readonly released: Exports,
    private readonly today: Exports,
  ) {}

  compare(old: Shape, now: Shape, direction: Direction, place: string): string[] {
    const name = nameOf(old);
    if (!name) return [...this.compareUnions(old, now, direction, place)];

    const way = MADE_BY_PATCHBAY.has(name) ? "output" : direction;
    const key = JSON.stringify([old, now, way]);
    this.used.add(`${name} ${way}`);

    if (!this.results.has(key)) {
      // A type that contains itself is taken to fit while it is being compared.
      this.results.set(key, []);
      this.results.set(key, [...new Set(this.compareUnions(old, now, way, name))]);
    }

    // Under the type's own name, a break is reported once, however many exports lead to it.
    const breaks = this.results.get(key) ?? [];

    return nameOf(now) === name ? breaks : breaks.map((text) => `${place}: ${text}`);
  }

  *compareTypeParameters(
    olds: Parameter[] = [],
    nows: Parameter[] = [],
    place: string,
  ): Generator<string> {
    for (const [index, old] of olds.entries()) {
      if (!nows[index]) yield `${place} lost the type parameter ${old.name}`;
      else yield* this.compare(old.type, nows[index].type, "input", `${place}<${old.name}>`);
    }

    for (const [index, now] of nows.entries()) {
      const wasOptional = olds[index] ? olds[index].optional : true;
      if (wasOptional && !now.optional)
        yield `${place} now requires the type parameter ${now.name}`;
    }
  }

  private *compareUnions(
    old: Shape,
    now: Shape,
    direction: Direction,
    place: string,
  ): Generator<string> {
    const [olds, nows] = [variantsOf(this.released, old), variantsOf(this.today, now)];
    const wider = direction === "input" ? nows : olds;

    if (olds.includes("internal") || nows.includes("any") || wider.includes("unknown")) return;
    if (direction === "output" && olds.every((variant) => variant === "void")) return;

    for (const variant of olds) {
      const kind = kindOf(this.released, variant);
      const candidates = nows.filter((each) => kindOf(this.today, each) === kind);
      const attempts = candidates.map((candidate) =>
        nameOf(variant) && variant !== old
          ? this.compare(variant, candidate, direction, place)
          : [...this.compareVariants(variant, candidate, direction, place)],
      );

      // An output that is never null any more has only become easier to use.
      if (direction === "output" && ["null", "undefined"].includes(kind) && olds.length > 1)
        continue;

      const [closest] = attempts.toSorted((a, b) => a.length - b.length);
      yield* closest ?? [`${place} is no longer ${describe(variant)}`];
    }

    // As in the HTTP API, an output may gain values and variants, but not a new kind such as null.
    for (const variant of direction === "output" ? nows : []) {
      const kind = kindOf(this.today, variant);

      if (!olds.some((each) => kindOf(this.released, each) === kind))
        yield `${place} may now be ${describe(variant)}`;
    }
  }

  /** Both are of one kind. */
  private *compareVariants(
    oldVariant: Shape,
    newVariant: Shape,
    direction: Direction,
    place: string,
  ): Generator<string> {
    const [old, now] = [resolve(this.released, oldVariant), resolve(this.today, newVariant)];

    if (typeof old === "string" || typeof now === "string") {
      const isWidened = direction === "input" && now === kindOf(this.released, old);
      if (old !== now && !isWidened) yield `${place} is no longer ${describe(old)}`;
    } else if ("external" in old && "external" in now) {
      yield* this.compareExternals(old, now, direction, place);
    } else if (isStructure(old) && isStructure(now)) {
      yield* this.compareStructures(old, now, old.nominal ? "output" : direction, place);
    }
  }

  private *compareExternals(
    old: External,
    now: External,
    direction: Direction,
    place: string,
  ): Generator<string> {
    const [olds, nows] = [old.args ?? [], now.args ?? []];
    const [narrower, wider] = direction === "input" ? [old, now] : [now, old];

    if (narrower.external === "ReadonlyArray" && wider.external === "Array")
      yield `${place} changed from ${old.external} to ${now.external}`;

    if (olds.length !== nows.length) yield `${place} changed its length`;
    else
      for (const [index, arg] of olds.entries())
        yield* this.compare(arg, nows[index], direction, `${place}[]`);
  }

  private *compareStructures(
    old: Structure,
    now: Structure,
    direction: Direction,
    place: string,
  ): Generator<string> {
    const [olds, nows] = [membersOf(old), membersOf(now)];

    for (const [name, { type, optional }] of olds) {
      const member = nows.get(name);

      if (!member) yield `${place}.${name} was removed`;
      else yield* this.compare(type, member.type, direction, `${place}.${name}`);

      if (direction === "output" && !optional && member?.optional)
        yield `${place}.${name} became optional`;
    }

    for (const [name, { optional }] of direction === "input" ? nows : []) {
      if (!optional && (olds.get(name)?.optional ?? true)) yield `${place}.${name} became required`;
    }

    if (direction === "input" && now.nominal) yield `${place} gained private members`;

    if (old.index && !now.index) yield `${place} lost its index signature`;
    if (old.index && now.index) yield* this.compare(old.index, now.index, direction, `${place}[]`);

    for (const kind of ["calls", "constructs"] as const) {
      for (const signature of old[kind] ?? []) {
        const [closest] = (now[kind] ?? [])
          .map((overload) => [...this.compareSignatures(signature, overload, direction, place)])
          .toSorted((a, b) => a.length - b.length);

        yield* closest ?? [`${place} can no longer be called`];
      }
    }
  }

  /** A function that is an input is the program's callback, whose arguments are outputs. */
  private *compareSignatures(
    old: Signature,
    now: Signature,
    direction: Direction,
    place: string,
  ): Generator<string> {
    const opposite = direction === "input" ? "output" : "input";

    // A call of a function that had none names none, and the new ones are inferred.
    if (old.typeParams) yield* this.compareTypeParameters(old.typeParams, now.typeParams, place);

    for (const [index, { name, type, optional, rest }] of old.params.entries()) {
      const param = now.params[index];

      if (!param || param.rest !== rest) yield `${place}(${name}) was removed`;
      else yield* this.compare(type, param.type, opposite, `${place}(${name})`);

      if (direction === "input" && !optional && param?.optional)
        yield `${place}(${name}) became optional`;
    }

    for (const [index, { name, optional, rest }] of now.params.entries()) {
      const wasOptional = old.params[index] ? old.params[index].optional : true;

      if (direction === "output" && wasOptional && !optional && !rest)
        yield `${place}(${name}) became required`;
    }

    yield* this.compare(old.returns, now.returns, direction, `${place}()`);
  }
}

function nameOf(shape: Shape): string | undefined {
  return typeof shape === "string" ? /^#([^~]+)/.exec(shape)?.[1] : undefined;
}

function resolve({ shapes }: Exports, shape: Shape): Shape {
  return typeof shape === "string" && nameOf(shape) ? shapes[shape.slice(1)] : shape;
}

function variantsOf(exports: Exports, shape: Shape): Shape[] {
  const resolved = resolve(exports, shape);

  return typeof resolved === "object" && "union" in resolved ? resolved.union : [shape];
}

function isStructure(shape: Shape): shape is Structure {
  return typeof shape === "object" && !("union" in shape) && !("external" in shape);
}

/** A literal's kind is its primitive, and every object of ours is of one kind. */
function kindOf(exports: Exports, variant: Shape): string {
  const shape = resolve(exports, variant);

  if (typeof shape === "object")
    return "external" in shape ? shape.external.replace("ReadonlyArray", "Array") : "structure";

  if (/^["`]/.test(shape)) return "string";
  if (/^-?\d/.test(shape)) return "number";

  return ["true", "false"].includes(shape) ? "boolean" : shape;
}

function membersOf({ members = {} }: Structure): Map<string, { type: Shape; optional: boolean }> {
  return new Map(
    Object.entries(members).map(([key, type]) => [
      key.replace(/\?$/, ""),
      { type, optional: key.endsWith("?") },
    ]),
  );
}

function describe(shape: Shape): string {
  if (typeof shape === "string") return nameOf(shape) ?? shape;
  if ("external" in shape) return shape.external;

  return "calls" in shape ? "a function" : "an object";
}
