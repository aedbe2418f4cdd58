/** The command line, as its parser takes it. No command is run. */
import { join } from "node:path";

/** A `switch` takes no value, and `values` may be given more than once. */
type FlagKind = "switch" | "value" | "values";

export interface CommandSurface {
  /** The numbers of further words that it takes, out of 0 to 3. */
  operands: number[];
  flags: Record<string, FlagKind>;
}

/** By name. The empty name has the flags that need no command. */
export type Commands = Record<string, CommandSurface>;

const ALONE = ["--help", "-h", "--version"];

export async function readCommands(root: string): Promise<Commands> {
  const { readArguments }: typeof import("../../../src/cli/arguments") = await import(
    join(root, "server/src/cli/arguments.ts")
  );
  const { COMMANDS }: typeof import("../../../src/cli/commands") = await import(
    join(root, "server/src/cli/commands.ts")
  );

  function parse(args: string[]): ReturnType<typeof readArguments> | undefined {
    try {
      return readArguments(args, COMMANDS);
    } catch {
      return undefined;
    }
  }

  function kindOf(line: string[], option: string): FlagKind | undefined {
    const flag = `--${option}`;
    if (parse([...line, flag])) return "switch";

    const parsed = parse([...line, flag, "a", flag, "b"]);
    if (typeof parsed !== "object") return undefined;

    return Array.isArray(Reflect.get(parsed.options, option)) ? "values" : "value";
  }

  const commands = COMMANDS.map(({ name, options = [] }): [string, CommandSurface] => {
    const line = (count: number): string[] => [...name.split(" "), ...Array(count).fill("word")];
    const operands = [0, 1, 2, 3].filter((count) => parse(line(count)));

    const flags = options.flatMap((option) => {
      const kind = kindOf(line(operands[0]), option);

      return kind ? [[`--${option}`, kind]] : [];
    });

    return [name, { operands, flags: Object.fromEntries(flags) }];
  });

  const alone = ALONE.filter((flag) => parse([flag])).map((flag) => [flag, "switch"]);

  return Object.fromEntries([
    ["", { operands: [], flags: Object.fromEntries(alone) }],
    ...commands,
  ]);
}

export function compareCommands(released: Commands, today: Commands): string[] {
  return Object.entries(released).flatMap(([name, old]) => {
    const place = `patchbay ${name}`.trim();
    const now = today[name];
    if (!now) return [`${place} was removed`];

    const operands = old.operands
      .filter((count) => !now.operands.includes(count))
      .map((count) => `${place} no longer takes ${count} operand${count === 1 ? "" : "s"}`);

    const flags = Object.entries(old.flags).flatMap(([flag, kind]) => {
      const newKind = now.flags[flag];
      if (!newKind) return [`${place} ${flag} was removed`];

      return newKind === kind || (kind === "value" && newKind === "values")
        ? []
        : [`${place} ${flag} changed from "${kind}" to "${newKind}"`];
    });

    return [...operands, ...flags];
  });
}
