import { expect, test } from "bun:test";
import { z } from "zod";
import { scratchFolder } from "../../../test/support/scratch";
import { fault } from "./findings";
import { loadDefinitions } from "./load";

const schema = z.strictObject({
  name: z.string(),
  opened: z.iso.date().optional(),
  gates: z.array(
    z.strictObject({
      kind: z.enum(["lock", "sill"]),
      code: z.string().regex(/^\d+$/, fault("it is no code", "Use digits.")).optional(),
    }),
  ),
});

async function load(files, isCheck = false) {
  const folder = scratchFolder(files);
  const notes = [];
  const shown = (text) => text.replaceAll(`${folder}/`, "").replace(folder, "the folder");

  const loaded = await loadDefinitions(
    { read: () => folder, note: (text) => notes.push(shown(text)), isCheck },
    {
      variable: "TIDES_DIR",
      noun: "harbour",
      extensions: [".yml", ".json", ".ts"],
      schema,
      check: ({ gates }) =>
        gates.length > 0
          ? []
          : [{ path: ["gates"], problem: "it is empty", mend: "Add one.", isWarning: true }],
    },
  ).catch(({ message }) => shown(message).split("\n"));

  return { loaded, notes };
}

const YAML = "name: Brés\ngates:\n  - kind: lock\n";
const BRES = { name: "Brés", gates: [{ kind: "lock" }] };

test("a file loads alike in each format, and however an editor saved it", async () => {
  const { loaded, notes } = await load({
    "plain.yml": YAML,
    "marked.yml": `\uFEFF${YAML.replaceAll("\n", "\r\n")}`,
    "wide.yml": Buffer.from(`\uFEFF${YAML}`, "utf16le"),
    "fenced.yml": `---\n${YAML}---\n`,
    "north/noted.json": `// A comment\n${JSON.stringify(BRES)}`,
    "code.ts": `export const harbour = ${JSON.stringify(BRES)};`,
    "_shared.ts": "",
    ".hidden.yml": "",
    "README.md": "",
  });

  expect(Object.fromEntries(loaded)).toEqual(
    Object.fromEntries(
      ["plain", "marked", "wide", "fenced", "north/noted", "code"].map((key) => [key, BRES]),
    ),
  );
  expect(notes).toEqual([]);
  expect(() => loaded.require("south", "harbour")).toThrow('There is no harbour "south".');
});

test("a check says what it loaded, and what looks like a definition and was not read", async () => {
  expect((await load({ "a.yml": YAML, "b.yml.txt": YAML, "README.md": "" }, true)).notes).toEqual([
    "Each harbour in the folder loads: a.",
    "b.yml.txt was not read: it does not end in .yml or .json or .ts.",
  ]);
});

test("every error has its file, its line and a fix, and a warning does not stop the load", async () => {
  const { loaded, notes } = await load({
    "a.yml": "name: 5\ngates:\n  - kind: door\n  - kind: lock\n    code: x\n    cod: 1\n",
    "b.json": '{\n  "name": "B",\n  "gates": [\n    {}\n  ]\n}',
    "c.yml": "name: C\nname: D\n",
    "d.yml": "",
    "e.yml": "name: E\ngates: []\n",
    "f.ts": "export default {\n  name: ,\n};",
    "g.ts":
      'export default {\n  name: "G",\n  gates: [\n    { kind: "lock" },\n    { kind: 1 },\n  ],\n};',
    "h.yml": "name: H\nopened: 01/02/2026\ngates: []\n",
  });

  expect(loaded).toEqual([
    "a.yml:1: name: it is not text. Put text in quotes.",
    'a.yml:3: gates[0].kind: "door" is not known. Use one of: lock, sill.',
    "a.yml:5: gates[1].code: it is no code. Use digits.",
    'a.yml:6: gates[1].cod: there is no key "cod" here. Check its spelling and its place, or remove it.',
    "b.json:4: gates[0].kind: it is missing. Use one of: lock, sill.",
    "c.yml:2: It is not valid YAML: Map keys must be unique. Remove one of the two.",
    "d.yml: The file is empty. Fill it in, or remove it.",
    "f.ts:2: Unexpected ,",
    "g.ts:5: gates[1].kind: 1 is not known. Use one of: lock, sill.",
    "h.yml:2: opened: it is not a date in this form. Write year, month and day, as in 2026-01-31.",
  ]);
  expect(notes).toEqual(["e.yml:2: gates: it is empty. Add one."]);
});
