/** Static checks of a template, which need no site. */
import { type Finding, messageOf } from "patchbay";
import { LINK_ARGUMENTS, linksOf } from "./action-link";
import { fill, INDEX, placeholdersIn } from "./placeholders";
import { HtmlDocument } from "./select/html";
import { compileJsonPath } from "./select/json";
import { compilePattern, groupNamesOf } from "./select/pattern";
import { isListedByXPath } from "./stages/list";
import { type Part, type Path, partsOf, type Selector, type Template } from "./template";

const LANGUAGES: Record<
  Selector["type"],
  { name: string; mend: string; compile(text: string): unknown }
> = {
  regex: {
    name: "an RE2 pattern",
    mend: "RE2 has no look-around and no back-reference.",
    compile: (text) => compilePattern(text),
  },
  jsonPath: {
    name: "a JSONPath",
    mend: "Write it by RFC 9535, such as $.items[0].id. Script is not taken.",
    compile: compileJsonPath,
  },
  xPath: {
    name: "an XPath",
    mend: "Write XPath 1.0.",
    compile: (text) => new HtmlDocument("").textAt(text),
  },
};

export function checkTemplate(template: Template): Finding[] {
  return [
    ...checkMetadata(template.metadata),
    ...checkExtraction(template.metadata.transactionsExtraction),
    ...partsOf(template).flatMap(({ part, path }) => [
      ...checkParams(part, path),
      ...checkRules(part, path),
    ]),
    ...checkPlaceholders(linksOf(template)?.actionLink, ["mobile"], Object.keys(LINK_ARGUMENTS)),
  ];
}

function* checkMetadata(metadata: Template["metadata"]): Generator<Finding> {
  for (const key of [
    "urlRegex",
    "bodyRegex",
    "fallbackUrlRegex",
    "fallbackBodyRegex",
    "preprocessRegex",
  ] as const)
    yield* checkSelector("regex", metadata[key], ["metadata", key]);

  for (const key of ["metadataUrl", "metadataUrlBody"] as const)
    yield* checkPlaceholders(metadata[key], ["metadata", key], []);

  yield* checkSelector("xPath", metadata.userInput?.transactionXpath, [
    "metadata",
    "userInput",
    "transactionXpath",
  ]);

  for (const [place, { type, value }] of metadata.proofMetadataSelectors.entries())
    yield* checkSelector(
      type,
      value,
      ["metadata", "proofMetadataSelectors", place, "value"],
      [INDEX],
    );
}

function* checkExtraction(
  extraction: Template["metadata"]["transactionsExtraction"],
): Generator<Finding> {
  const path = ["metadata", "transactionsExtraction"];

  if (
    Object.values(extraction.transactionJsonPathSelectors).some(Boolean) ===
    isListedByXPath(extraction)
  ) {
    const mend = "Give either transactionJsonPathSelectors or transactionXPathSelectors.";
    yield { path, problem: "it must have columns of one kind", mend };
  }

  for (const [type, list, columns] of [
    ["jsonPath", "transactionJsonPathListSelector", "transactionJsonPathSelectors"],
    ["xPath", "transactionXPathListSelector", "transactionXPathSelectors"],
  ] as const) {
    yield* checkSelector(type, extraction[list], [...path, list]);

    for (const [name, value] of Object.entries(extraction[columns]))
      yield* checkSelector(type, value, [...path, columns, name]);
  }
}

function* checkParams(
  { url, method, body, paramNames, paramSelectors }: Part,
  path: Path,
): Generator<Finding> {
  if (paramNames.length !== paramSelectors.length) {
    yield {
      path: [...path, "paramSelectors"],
      problem: `it has ${paramSelectors.length}, and paramNames has ${paramNames.length}`,
      mend: "Give each name one selector, in the same order.",
    };
  }

  if (method === "GET" && body)
    yield {
      path: [...path, "body"],
      problem: "a GET has no body",
      mend: "Empty it, or change the method.",
    };

  yield* checkPlaceholders(url, [...path, "url"], [INDEX, ...paramNames]);
  yield* checkPlaceholders(body, [...path, "body"], [INDEX, ...paramNames]);

  for (const [place, { type, value }] of paramSelectors.entries())
    yield* checkSelector(type, value, [...path, "paramSelectors", place, "value"], [INDEX]);
}

function* checkRules(
  { paramNames, responseMatches, responseRedactions }: Part,
  path: Path,
): Generator<Finding> {
  const known = [INDEX, ...paramNames];
  const groups = new Set<string>();

  for (const [place, { type, value }] of responseMatches.entries()) {
    const at = [...path, "responseMatches", place, "value"];
    const problems = [
      ...(type === "contains"
        ? checkPlaceholders(value, at, known)
        : checkSelector(type, value, at, known)),
    ];
    yield* problems;

    for (const name of type === "regex" && problems.length === 0
      ? groupNamesOf(withSamples(value))
      : []) {
      if (groups.has(name))
        yield {
          path: at,
          problem: `an earlier match has a group named ${name}`,
          mend: "Rename one.",
        };

      groups.add(name);
    }
  }

  for (const [place, redaction] of responseRedactions.entries()) {
    const at = [...path, "responseRedactions", place];

    if (!Object.values(redaction).some(Boolean))
      yield {
        path: at,
        problem: "it selects nothing",
        mend: "Give it a jsonPath, an xPath or a regex.",
      };

    for (const type of ["xPath", "jsonPath", "regex"] as const)
      yield* checkSelector(type, redaction[type], [...at, type], known);
  }

  if (responseRedactions.length === 0) {
    const problem = "with none, a claim reveals the whole reply";
    yield {
      path: [...path, "responseRedactions"],
      problem,
      mend: "Select what the matches need.",
      isWarning: true,
    };
  }
}

function* checkSelector(
  type: Selector["type"],
  text: string | undefined,
  path: Path,
  known: string[] = [],
): Generator<Finding> {
  if (!text) return;

  yield* checkPlaceholders(text, path, known);

  const { name, mend, compile } = LANGUAGES[type];

  try {
    compile(withSamples(text));
  } catch (thrown) {
    yield { path, problem: `it is not ${name} (${messageOf(thrown)})`, mend };
  }
}

function* checkPlaceholders(
  text: string | undefined,
  path: Path,
  known: string[],
): Generator<Finding> {
  for (const name of new Set(placeholdersIn(text))) {
    if (known.includes(name)) continue;

    const mend =
      known.length > 0 ? `Use one of: ${known.join(", ")}.` : "Nothing is filled in here.";
    yield { path, problem: `{{${name}}} is not known here`, mend };
  }
}

function withSamples(text: string): string {
  return fill(text, Object.fromEntries(placeholdersIn(text).map((name) => [name, "0"])));
}
