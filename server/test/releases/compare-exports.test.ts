import { beforeAll, expect, test } from "bun:test";
import { join } from "node:path";
import { scratchFolder } from "../support/scratch";
import { compareExports } from "./surface/compare-exports";
import { readEntryPoints } from "./surface/read-exports";

const takes = (type) => `export function f(options: ${type}) {}`;
const gives = (type) => `export function f(): ${type} { throw 0; }`;
const method = (type) => `export class C { private p = 1; get(path: ${type}) {} }`;
const context = (members) =>
  `export interface ToolContext { ${members} } export function f<T extends { run(c: ToolContext): void }>(t: T) {} export function g(c: ToolContext) {}`;

/** What is reported, with a module before and after. */
const BREAKS = [
  ["no longer exports f", takes("string"), "export {}"],
  ["no longer exports C", "export class C {}", "class C {} export type { C }"],
  ["no longer exports the type T", "export type T = 1", "export {}"],
  ["f(options) is no longer number", takes("string | number"), takes("string")],
  ["f(options) is no longer string", takes("string"), takes('"a" | "b"')],
  ["f(options) is no longer unknown", takes("unknown"), takes("object")],
  ["C.get(path) is no longer URL", method("string | URL"), method("string")],
  ["f(options).b was removed", takes("{ a: 1; b?: 1 }"), takes("{ a: 1 }")],
  ["f(options).b became required", takes("{ b?: 1 }"), takes("{ b: 1 }")],
  ["f(options).c became required", takes("{ b?: 1 }"), takes("{ b?: 1; c: 1 }")],
  ["f(options)[].b was removed", takes("{ b?: 1 }[]"), takes("{ c?: 1 }[]")],
  ["f(options) changed from ReadonlyArray to Array", takes("readonly 1[]"), takes("1[]")],
  ["f(options) lost its index signature", takes("Record<string, 1>"), takes("{ a?: 1 }")],
  ['f(options).k is no longer "b"', takes('{ k: "a" } | { k: "b" }'), takes('{ k: "a" }')],
  ["f(options) was removed", takes("string"), "export function f() {}"],
  ["f(more) became required", takes("1"), takes("1, more: 1")],
  ["f(a) became required", "export function f(a = 1) {}", "export function f(a: number) {}"],
  ["f(options)(x).a was removed", takes("(x: { a: 1 }) => void"), takes("(x: {}) => void")],
  ["f(options)() is no longer 2", takes("() => 1 | 2"), takes("() => 1")],
  ["f() may now be undefined", gives("string"), gives("string | undefined")],
  ["f() is no longer string", gives("string"), gives("Promise<string>")],
  ['f() is no longer "b"', gives('"a" | "b"'), gives('"a"')],
  ["f()[].a became optional", gives("Promise<{ a: 1 }>"), gives("Promise<{ a?: 1 }>")],
  ["f can no longer be called", takes("1"), "export const f = {}"],
  ["T.a was removed", "export interface T { a?: 1; t?: T }", "export interface T { t?: T }"],
  ["T.b became required", "export interface T { a: 1 }", "export interface T { a: 1; b: 1 }"],
  ["T lost the type parameter A", "export type T<A> = { a: 1 }", "export type T = { a: 1 }"],
  ["T now requires the type parameter A", "export type T<A = 1> = A[]", "export type T<A> = A[]"],
  ["T<A> is no longer unknown", "export type T<A> = A[]", "export type T<A extends 1> = A[]"],
];

/** What may change, likewise. */
const GROWTH = [
  ["a new export", takes("1"), `${takes("1")} export const g = 1;`],
  ["a wider parameter", takes('"a"'), takes("string | number")],
  ["a new optional parameter", takes("1"), takes("1, more?: 1")],
  ["a new optional member of an input", takes("{ a: 1 }"), takes("{ a?: 1; b?: 1 }")],
  ["a new argument for a callback", takes("(a: 1) => void"), takes("(a: 1, b: 1) => void")],
  ["a new member of an output", gives("{ a: 1 }"), gives("{ a: 1; b: 1 }")],
  ["a new value of an output", gives('"a" | "b"'), gives('"a" | "b" | "c"')],
  ["a new variant of an output", gives('{ k: "a" }'), gives('{ k: "a" } | { k: "b"; b: 1 }')],
  ["an output that is never null", gives("string | null"), gives("string")],
  ["a result where there was none", gives("void"), gives("string")],
  ["a new member of a context", context("a: 1"), context("a: 1; b: 1")],
  ["other private members", method("1"), method("1").replace("private p", "private q")],
  [
    "a private type under another name",
    `interface A { a: 1 } ${takes("A")}`,
    `type B = { a: 1 }; ${takes("B")}`,
  ],
];

const CASES = [...BREAKS, ...GROWTH];

/** Starting the compiler is what takes time, so all modules are read at once. */
let all = {};

beforeAll(async () => {
  const sources = Object.fromEntries(
    CASES.flatMap(([, before, after], index) => [
      [`${index}-before.ts`, before],
      [`${index}-after.ts`, after],
    ]),
  );
  const compilerOptions = { strict: true, target: "esnext", module: "preserve", types: [] };
  const folder = scratchFolder({
    ...sources,
    "tsconfig.json": JSON.stringify({ compilerOptions }),
  });

  all = await readEntryPoints(
    folder,
    Object.keys(sources).map((path) => ({ path, file: join(folder, path) })),
  );
});

function exportsOf(file) {
  return { values: { m: all.values[file] }, types: { m: all.types[file] }, shapes: all.shapes };
}

function breaksOf(name) {
  const index = CASES.findIndex(([each]) => each === name);

  return compareExports(exportsOf(`${index}-before.ts`), exportsOf(`${index}-after.ts`));
}

test.each(BREAKS.map(([words]) => words))("finds: %s", (words) => {
  expect(breaksOf(words).join("\n")).toContain(words);
});

test.each(GROWTH.map(([name]) => name))("allows %s", (name) => {
  expect(breaksOf(name)).toEqual([]);
});

test("finds an import path that is gone", () => {
  expect(compareExports(exportsOf("0-before.ts"), { values: {}, types: {}, shapes: {} })).toEqual([
    '"m" can no longer be imported',
  ]);
});
