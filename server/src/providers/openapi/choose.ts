import { type Asset, type LeftOutTool, quote } from "patchbay";
import type { ImportedApi, Operation } from "./operation";

interface Candidate {
  name: string;
  tags: string[];
  declaration?: { name: string };
}

/** The operations that the account names, or that have a tag that it names. With no choice, all. */
export function chooseOperations(
  api: ImportedApi,
  fields: Asset["fields"],
): { operations: Operation[]; leftOut: LeftOutTool[] } {
  const choices = [
    ...entriesIn(fields.tags).map((text) => ({
      text,
      kind: "tag",
      fits: ({ tags }: Candidate) => tags.some((tag) => tag.toLowerCase() === text.toLowerCase()),
    })),
    ...entriesIn(fields.operations).map((text) => ({
      text,
      kind: "operation",
      fits: ({ name, declaration }: Candidate) => text === name || text === declaration?.name,
    })),
  ];

  const isChosen = (candidate: Candidate): boolean =>
    choices.length === 0 || choices.some(({ fits }) => fits(candidate));

  const unknown = choices
    .filter(({ fits }) => !api.operations.some(fits) && !api.leftOut.some(fits))
    .map(({ text, kind }) => ({
      name: text,
      reason: `The description has no ${kind} ${quote(text)}. Browse the account to see what it has.`,
    }));

  return {
    operations: api.operations.filter(isChosen),
    leftOut: [...unknown, ...api.leftOut.filter(isChosen)],
  };
}

function entriesIn(list: string = ""): string[] {
  return [...new Set(list.split(/[,\n]/).map((entry) => entry.trim()))].filter(Boolean);
}
