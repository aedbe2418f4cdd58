/** Turns the compiler's types into shapes. */
import { isParameterDeclaration } from "typescript/ast/is";
import {
  type Checker,
  type Signature as CompilerSignature,
  type Symbol as CompilerSymbol,
  ModifierFlags,
  SymbolFlags,
  type Type,
  TypeFlags,
  type TypeParameter,
} from "typescript/async";
import type { Parameter, Shape, Signature, Structure } from "./type-shape";

/** The server's insides, which a public type mentions but no page of the docs offers. */
const INTERNAL = new Set([
  "Route",
  "RegistrySettings",
  "TestServer.app",
  ...["validator", "turnedOff", "notes", "setup", "toolRules"].map(
    (member) => `ProviderRegistry.${member}`,
  ),
]);

const GENERIC =
  TypeFlags.TypeParameter |
  TypeFlags.Conditional |
  TypeFlags.IndexedAccess |
  TypeFlags.Index |
  TypeFlags.Substitution;

const NAMED = SymbolFlags.Class | SymbolFlags.Interface;

const isExternal = (symbol: CompilerSymbol | undefined): boolean =>
  symbol?.declarations[0]?.path.match(/\/node_modules\/|^bundled:/) != null;

export class ShapeReader {
  readonly shapes: Record<string, Shape> = {};
  private readonly references = new Map<number, string>();

  constructor(private readonly checker: Checker) {}

  async read(type: Type): Promise<Shape> {
    if (type.isErrorType()) throw new Error("A public type does not compile. Run the typecheck.");
    if (type.flags & GENERIC) return "generic";
    if (!type.isObjectType() && !type.isUnionType() && !type.isIntersectionType())
      return this.checker.typeToString(type);

    const known = this.references.get(type.id);
    if (known) return known;

    const name = await this.nameOf(type);
    if (!name) return this.expand(type, "");
    if (INTERNAL.has(name)) return "internal";

    // Two types may share a name, as the instances of a generic type do.
    let key = name;
    for (let count = 2; key in this.shapes; count++) key = `${name}~${count}`;

    // The reference comes first, since a type may contain itself.
    this.references.set(type.id, `#${key}`);
    this.shapes[key] = "unknown";
    this.shapes[key] = await this.expand(type, name);

    return `#${key}`;
  }

  async readTypeParameters(parameters: readonly TypeParameter[]): Promise<Parameter[] | undefined> {
    const read = await Array.fromAsync(parameters, async (parameter): Promise<Parameter> => {
      const constraint = await parameter.getConstraint();

      return {
        name: await this.checker.typeToString(parameter),
        type: constraint ? await this.read(constraint) : "unknown",
        ...((await parameter.getDefault()) && { optional: true }),
      };
    });

    return read.length > 0 ? read : undefined;
  }

  /** Only a type that this project declares has one. */
  private async nameOf(type: Type): Promise<string | undefined> {
    const alias = await type.getAliasSymbol();
    if (alias && !isExternal(alias)) return alias.name;

    const symbol = await type.getSymbol();
    if (!symbol || !(symbol.flags & NAMED) || isExternal(symbol)) return undefined;

    return type.isTypeReference() || type.isClassOrInterface()
      ? symbol.name
      : `typeof ${symbol.name}`;
  }

  private async expand(type: Type, name: string): Promise<Shape> {
    if (type.isUnionType()) return { union: await this.readAll(await type.getTypes()) };

    if (type.isIntersectionType()) {
      const primitive = (await type.getTypes()).find((part) => !part.isObjectType());

      return primitive ? this.read(primitive) : this.readStructure(type, name);
    }

    const symbol = await type.getSymbol();
    const isTuple = type.isTupleType();

    // `Record` and `Pick` are declared outside, but their members are ours.
    if (!isTuple && (type.isMappedType() || !isExternal(symbol)))
      return this.readStructure(type, name);

    const external = isTuple ? "tuple" : await this.externalName(type, symbol);
    const args = type.isTypeReference() ? await this.checker.getTypeArguments(type) : [];

    // Zod's further arguments are its own workings.
    const ours = external.includes("Zod") ? args.slice(0, 1) : args;

    return { external, ...(ours.length > 0 && { args: await this.readAll(ours) }) };
  }

  private async externalName(type: Type, symbol: CompilerSymbol | undefined): Promise<string> {
    if (symbol && symbol.flags & NAMED) return symbol.name;

    const path = symbol?.declarations[0].path ?? "";
    const packageName = /.*\/node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path)?.[1];

    return (await type.getAliasSymbol())?.name ?? packageName ?? "object";
  }

  private async readStructure(type: Type, name: string): Promise<Structure> {
    const structure: Structure = {};

    for (const member of await type.getProperties()) {
      // The compiler's name for a symbol key ends in a number that differs from run to run.
      const key = member.name.replace(/^__@(\w+)@\d+$/, "[Symbol.$1]");
      const isInherited = isExternal(member) && !type.isMappedType();

      if (await isPrivate(member)) structure.nominal = true;
      else if (!isInherited && key !== "prototype" && !INTERNAL.has(`${name}.${key}`)) {
        const isOptional = Boolean(member.flags & SymbolFlags.Optional);

        structure.members ??= {};
        structure.members[isOptional ? `${key}?` : key] = await this.readSymbol(member, isOptional);
      }
    }

    const index = await type.getStringIndexType();
    if (index) structure.index = await this.read(index);

    const [calls, constructs] = [
      await type.getCallSignatures(),
      await type.getConstructSignatures(),
    ];
    if (calls.length > 0) structure.calls = await this.readSignatures(calls);
    if (constructs.length > 0) structure.constructs = await this.readSignatures(constructs);

    return structure;
  }

  private readSignatures(signatures: readonly CompilerSignature[]): Promise<Signature[]> {
    return Array.fromAsync(signatures, async (signature) => {
      const symbols = await signature.getParameters();

      const params = await Array.fromAsync(symbols, async (symbol, index): Promise<Parameter> => {
        const node = await symbol.valueDeclaration?.resolve();
        const isOptional = Boolean(
          node && isParameterDeclaration(node) && (node.questionToken ?? node.initializer),
        );

        return {
          name: symbol.name.startsWith("__") ? `argument ${index + 1}` : symbol.name,
          type: await this.readSymbol(symbol, isOptional),
          ...(isOptional && { optional: true }),
          ...(signature.hasRestParameter && index === symbols.length - 1 && { rest: true }),
        };
      });

      return {
        typeParams: await this.readTypeParameters(await signature.getTypeParameters()),
        params,
        returns: await this.read(await signature.getReturnType()),
      };
    });
  }

  /** The `undefined` of an optional member or parameter goes without saying. */
  private async readSymbol(symbol: CompilerSymbol, isOptional: boolean): Promise<Shape> {
    const type = await this.checker.getTypeOfSymbol(symbol);
    if (!isOptional || !type.isUnionType()) return this.read(type);

    const parts = (await type.getTypes()).filter(({ flags }) => !(flags & TypeFlags.Undefined));

    return parts.length === 1 ? this.read(parts[0]) : { union: await this.readAll(parts) };
  }

  /** One after another, so that the names of the shapes are the same at every run. */
  private readAll(types: readonly Type[]): Promise<Shape[]> {
    return Array.fromAsync(types, (type) => this.read(type));
  }
}

async function isPrivate(member: CompilerSymbol): Promise<boolean> {
  if (member.name.includes("#")) return true;
  if (isExternal(member)) return false;

  const node = await member.valueDeclaration?.resolve();
  const flags = node && "modifierFlags" in node ? Number(node.modifierFlags) : 0;

  return Boolean(flags & ModifierFlags.NonPublicAccessibilityModifier);
}
