/** Converts between a form's values and a tool's arguments. */
import type { Shape } from "./schema";

/** Every leaf is a control's text, so that an incomplete number or JSON value can be kept. */
export type Draft = string | undefined | Draft[] | { [name: string]: Draft };

export class FieldProblem extends Error {
  constructor(
    /** The field's path in the server's notation: `filter.tags[0]`. Empty for the root. */
    readonly field: string,
    message: string,
  ) {
    super(message);
  }
}

const JSON_TOKEN = /"(?:[^"\\]|\\.)*"|-?\d[\d.eE+-]*/g;
const NUMBER = /^-?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

export const textIn = (draft: Draft): string => (typeof draft === "string" ? draft : "");

export const itemsIn = (draft: Draft): Draft[] => (Array.isArray(draft) ? draft : []);

export const membersIn = (draft: Draft): Record<string, Draft> => (isRecord(draft) ? draft : {});

export function memberIn(draft: Draft, name: string): Draft {
  return Object.hasOwn(membersIn(draft), name) ? membersIn(draft)[name] : undefined;
}

export const pathTo = (path: string, name: string): string => (path ? `${path}.${name}` : name);

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** An integer too large for JavaScript is sent as a string of digits, which the server accepts. */
function wouldBeRounded(text: string): boolean {
  return /^-?\d{16,}$/.test(text) && String(Number(text)) !== text;
}

export function parseExactly(text: string, path = ""): unknown {
  try {
    JSON.parse(text);
  } catch (error) {
    throw new FieldProblem(path, `This is not valid JSON. ${Object(error).message}`);
  }

  return JSON.parse(
    text.replace(JSON_TOKEN, (token) => (wouldBeRounded(token) ? `"${token}"` : token)),
  );
}

function isBlank(draft: Draft): boolean {
  if (Array.isArray(draft)) return draft.length === 0;

  return typeof draft === "object" ? Object.values(draft).every(isBlank) : !draft;
}

/** Blank fields are omitted, so the tool's defaults apply. `isWhole` also enforces required ones. */
export function readDraft(shape: Shape, draft: Draft, isWhole: boolean, path = ""): unknown {
  if (shape.kind === "list") {
    return itemsIn(draft)
      .map((item, index) => readDraft(shape.item, item, isWhole, `${path}[${index}]`))
      .filter((item) => item !== undefined);
  }

  if (shape.kind === "object") {
    const entries = shape.members.flatMap(({ name, isRequired, shape }) => {
      const member = memberIn(draft, name);
      if (isBlank(member) && !(isRequired && isWhole)) return [];

      return [[name, readDraft(shape, member, isWhole, pathTo(path, name))]];
    });

    return Object.fromEntries(entries);
  }

  const text = textIn(draft);
  if (!text && isWhole) throw new FieldProblem(path, "This field is required.");

  return text ? readText(shape, text, path) : undefined;
}

function readText({ kind }: Shape, text: string, path: string): unknown {
  if (kind === "json" || kind === "choice") return parseExactly(text, path);
  if (kind === "moment") return readMoment(text, path);
  if (kind !== "number") return text;

  const digits = text.trim();
  if (!NUMBER.test(digits) || !Number.isFinite(Number(digits)))
    throw new FieldProblem(path, "This must be a number.");

  return wouldBeRounded(digits) ? digits : Number(digits);
}

function readMoment(text: string, path: string): string {
  const moment = new Date(text);
  if (Number.isNaN(moment.getTime())) throw new FieldProblem(path, "This must be a date and time.");

  return moment.toISOString().replace(".000Z", "Z");
}

/** Converts a value for the form. Throws if the form cannot show all of it, so nothing is lost. */
export function toDraft(shape: Shape, value: unknown, path = ""): Draft {
  const unfit = (at: string): FieldProblem =>
    new FieldProblem("", `The form cannot show ${at ? `"${at}"` : "this"}. Run it as JSON.`);

  if (shape.kind === "json") return JSON.stringify(value, null, 2);

  if (shape.kind === "list" && Array.isArray(value) && value.length > 0)
    return value.map((item, index) => toDraft(shape.item, item, `${path}[${index}]`));

  if (shape.kind === "object" && isRecord(value)) {
    const entries = Object.entries(value).map(([name, inner]) => {
      const member = shape.members.find((each) => each.name === name);
      const draft = member && toDraft(member.shape, inner, pathTo(path, name));
      if (isBlank(draft)) throw unfit(pathTo(path, name));

      return [name, draft];
    });

    return Object.fromEntries(entries);
  }

  const text = toText(shape, value);
  if (!text) throw unfit(path);

  return text;
}

function toText(shape: Shape, value: unknown): string | undefined {
  const json = JSON.stringify(value);

  if (shape.kind === "choice")
    return shape.options.some((option) => JSON.stringify(option) === json) ? json : undefined;
  if (shape.kind === "number" && typeof value === "number") return json;
  if (typeof value !== "string") return undefined;

  switch (shape.kind) {
    case "number":
      return wouldBeRounded(value) ? value : undefined;
    case "date":
      return /^\d{4}-\d\d-\d\d$/.test(value) ? value : undefined;
    case "moment":
      return toLocalTime(new Date(value));
    case "text":
    case "asset":
    case "upload":
      return value.includes("\n") ? undefined : value;
    default:
      return shape.kind === "long" ? value : undefined;
  }
}

function toLocalTime(moment: Date): string | undefined {
  if (Number.isNaN(moment.getTime())) return undefined;

  const shifted = new Date(moment.getTime() - moment.getTimezoneOffset() * 60_000);

  return shifted.toISOString().replace(/(:00)?\.000Z$|Z$/, "");
}

/** A new form has the first account, and whatever is required and has a default or only one choice. */
export function firstDraft(shape: Shape): Draft {
  if (shape.kind !== "object") return undefined;

  const entries = shape.members.flatMap(({ name, isRequired, shape }) => {
    const options = shape.kind === "choice" ? shape.options : [];
    const takesFirst = name === "accountId" || (isRequired && options.length === 1);
    const preset = takesFirst ? options[0] : isRequired ? shape.schema.default : undefined;
    const text = preset === undefined ? undefined : toText(shape, preset);

    return text ? [[name, text]] : [];
  });

  return Object.fromEntries(entries);
}

/** The rendered field for a path: that field itself, or its nearest ancestor. */
export function fieldAt(shape: Shape, draft: Draft, wanted: string, path = ""): string {
  const inside: [string, Shape, Draft][] = [];

  if (shape.kind === "object")
    for (const member of shape.members)
      inside.push([pathTo(path, member.name), member.shape, memberIn(draft, member.name)]);

  if (shape.kind === "list")
    for (const [index, item] of itemsIn(draft).entries())
      inside.push([`${path}[${index}]`, shape.item, item]);

  const next =
    inside.find(([at]) => wanted === at) ??
    inside.find(([at]) => wanted.startsWith(`${at}.`) || wanted.startsWith(`${at}[`));

  return next ? fieldAt(next[1], next[2], wanted, next[0]) : path;
}
