/** A TypeScript type as JSON, so that a release's types can be stored and compared. */

/**
 * A string is a primitive (`string`), a literal (`"red"`), a reference to a named shape (`#Asset`),
 * `generic` for whatever depends on a type parameter, or `internal` for what is not promised.
 */
export type Shape = string | Union | External | Structure;

export interface Union {
  union: Shape[];
}

/** A type of the language or of a dependency, such as `Promise`. Its members are not ours to keep. */
export interface External {
  external: string;
  args?: Shape[];
}

export interface Structure {
  /** The name of an optional member ends in `?`. */
  members?: Record<string, Shape>;
  index?: Shape;
  calls?: Signature[];
  constructs?: Signature[];
  /** It has private members, so a program cannot write an object of this type itself. */
  nominal?: true;
}

export interface Signature {
  typeParams?: Parameter[];
  params: Parameter[];
  returns: Shape;
}

/** For a type parameter, `type` is its constraint. */
export interface Parameter {
  name: string;
  type: Shape;
  optional?: true;
  rest?: true;
}

export interface ExportedType {
  typeParams?: Parameter[];
  type: Shape;
}

export interface Exports {
  /** By import path, and then by exported name. */
  values: Record<string, Record<string, Shape>>;
  types: Record<string, Record<string, ExportedType>>;
  /** What `#name` refers to. */
  shapes: Record<string, Shape>;
}
