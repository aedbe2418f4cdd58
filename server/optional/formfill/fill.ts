/** Applies an adapter's mappings to the form that is open. One that fails is reported, and the rest go on. */

import { PatchbayError, quote } from "patchbay";
import type { Tab } from "patchbay/browser";
import type { Locator, Route } from "playwright-core";
import type { Adapter, Target } from "./adapter";
import { CONTROLS, type Field, findByWords, findField, isChoice, readFields } from "./fields";
import { firstValue, render, SANITIZERS, type Values } from "./values";

export interface Report {
  filled: string[];
  notFilled: { field: string; reason: string }[];
  /** How often the page tried to send the form by itself, and was stopped. */
  stoppedSubmits: number;
}

/** Fills one field. Resolves to the reason for skipping it, or to undefined once it is filled. */
type Task = [field: string, work: () => Promise<string | undefined>];

/** A field revealed by an earlier answer may have to be fetched from the site's server. */
const APPEAR_MS = 2_000;
const POLL_MS = 100;

export async function fillForm(
  tab: Tab,
  adapter: Adapter,
  values: Values,
  pdf?: Buffer,
): Promise<Report> {
  const report: Report = { filled: [], notFilled: [], stoppedSubmits: 0 };

  // A change handler may submit its form. Answering "204 No Content" blocks that and keeps the page.
  const blockSubmit = (route: Route): Promise<void> => {
    const request = route.request();
    const isSubmit =
      request.isNavigationRequest() &&
      (request.frame() === tab.page.mainFrame() || request.method() !== "GET");
    if (!isSubmit) return route.fallback();

    report.stoppedSubmits++;

    return route.fulfill({ status: 204 });
  };

  await tab.page.route("**", blockSubmit);

  for (const [field, work] of tasksOf(tab, adapter, values, pdf)) {
    const reason = await work().catch((thrown: unknown) => {
      if (thrown instanceof PatchbayError && thrown.code === "page_changed") return thrown.message;
      throw thrown;
    });

    if (reason) report.notFilled.push({ field, reason });
    else report.filled.push(field);
  }

  await Bun.sleep(adapter.hydrationDelayMs);
  await tab.page.unroute("**", blockSubmit);

  return report;
}

/** Choices come first, since they reveal other fields. */
function* tasksOf(
  tab: Tab,
  adapter: Adapter,
  values: Values,
  pdf: Buffer | undefined,
): Generator<Task> {
  const { commentsField: comments, fileInputSelector } = adapter;

  for (const { name, option } of adapter.inputMappings)
    yield [`${name}: ${option}`, () => choose(tab, name, option)];

  for (const { from, ...target } of adapter.textFieldMappings) {
    const value = firstValue(from, values);

    yield [
      nameOf(target),
      async () => (value ? write(tab, target, value) : `There is no value for ${from}.`),
    ];
  }

  for (const { nearInputName, text } of adapter.explanationMappings)
    yield [
      `explanation of ${nearInputName}`,
      () => explain(tab, nearInputName, render(text, values)),
    ];

  if (comments) {
    const text = comments.templateLines.map((line) => render(line, values)).join("\n");

    yield [
      nameOf(comments),
      () => write(tab, comments, SANITIZERS[comments.sanitizer ?? "none"](text)),
    ];
  }

  if (fileInputSelector && pdf) yield ["upload", () => upload(tab, fileInputSelector, pdf)];
}

function nameOf({ section, labels }: Target): string {
  return section ? `${section[0]}: ${labels[0]}` : labels[0];
}

async function choose(tab: Tab, name: string, option: string): Promise<string | undefined> {
  const group = (await readFields(tab)).filter((field) => field.name === name);
  const list = group.find(({ tag }) => tag === "select");
  if (list) return enter(tab, list, option);

  const boxes = group.filter(isChoice);
  const box = findOption(boxes, option);

  if (boxes.length === 0) return "The form has no choice of that name.";
  if (!box)
    return `Its options are: ${boxes.map(({ label, value }) => label || value).join(", ")}.`;

  // Sites often hide the real checkbox behind a styled element.
  const isChecked = await onField(tab, box, (control) =>
    control.evaluate((input: HTMLInputElement) => {
      if (!input.checked && ["radio", "checkbox"].includes(input.type)) input.click();

      return input.checked;
    }),
  );

  return isChecked ? undefined : "The page did not keep the choice.";
}

/** A partial match must be whole words, or "No" would choose "Not sure". */
function findOption<T extends Pick<Field, "label" | "value">>(
  options: T[],
  wanted: string,
): T | undefined {
  const asWords = new RegExp(
    String.raw`(^|[^\p{L}\p{N}])${RegExp.escape(wanted)}($|[^\p{L}\p{N}])`,
    "iu",
  );
  const holding = options.filter(({ label, value }) => asWords.test(label) || asWords.test(value));

  return findByWords(holding, [wanted], ({ label, value }) => [label, value]);
}

async function write(tab: Tab, target: Target, value: string): Promise<string | undefined> {
  const field = findField(await readFields(tab), target);

  return field
    ? enter(tab, field, value)
    : `No field has the label ${target.labels.map(quote).join(" or ")}.`;
}

/** The explanation's text box is the first one after the choice and before the next question. */
async function explain(tab: Tab, name: string, text: string): Promise<string | undefined> {
  for (let waited = 0; waited < APPEAR_MS; waited += POLL_MS) {
    const fields = await readFields(tab);
    const first = fields.findIndex((field) => field.name === name);
    if (first < 0) return "The form has no choice of that name.";

    const next = fields.slice(first).find((field) => field.name !== name && field.isUsable);
    if (next?.tag === "textarea" || next?.type === "text") return enter(tab, next, text);

    await Bun.sleep(POLL_MS);
  }

  return "No box for it appeared.";
}

async function enter(tab: Tab, field: Field, value: string): Promise<string | undefined> {
  if (field.tag === "select") {
    const option = findOption(field.options, value);
    if (option)
      await onField(tab, field, (list) =>
        list.selectOption({ index: field.options.indexOf(option) }),
      );

    return option ? undefined : "Its list has no such option.";
  }

  const kept = await onField(tab, field, async (control) => {
    await control.fill(value);
    await control.blur();

    return control.inputValue();
  });

  // An input mask may add or drop punctuation.
  const bare = (text: string): string => text.replace(/[^\p{L}\p{N}]/gu, "");

  return bare(kept) === bare(value) ? undefined : "The page cut or changed what was entered.";
}

async function upload(tab: Tab, selector: string, buffer: Buffer): Promise<undefined> {
  const file = { name: "job-posting.pdf", mimeType: "application/pdf", buffer };

  await tab.step("attach the PDF", (page) => page.locator(selector).first().setInputFiles(file), {
    selector,
  });
}

function onField<T>(
  tab: Tab,
  { index, label, name }: Field,
  work: (control: Locator) => Promise<T>,
): Promise<T> {
  return tab.step(`fill in ${label || name}`, (page) => work(page.locator(CONTROLS).nth(index)), {
    selector: `[name=${quote(name)}]`,
  });
}
