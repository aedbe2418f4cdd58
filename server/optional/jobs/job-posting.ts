/** Reads schema.org's `JobPosting`, in which any value may be text, an item or a list of either. */
import { isObject, type JsonObject } from "patchbay";
import { type DescribedJob, formatPay, present, readable } from "./text";
import { WebAddress } from "./values";

const DAY_MS = 86_400_000;

/** `key` tells it from the other jobs of its page. */
export type PageJob = DescribedJob & { key: string };

export function readJobPosting(item: JsonObject, pageUrl: string): PageJob[] {
  const title = textOf(item.title) ?? textOf(item.name);
  if (!title) return [];

  const url = addressOf(item.url, pageUrl) ?? pageUrl;
  const location = present(...listOf(item.jobLocation).map(placeOf)).join("; ");
  const isRemote = textsOf(item.jobLocationType).includes("TELECOMMUTE");

  // An identifier's `name` is the employer's, so only its `value` identifies the job.
  const identifier = textOf(memberOf(item.identifier, "value") ?? item.identifier);
  const key = identifier ?? Bun.hash(`${title} ${location}`).toString(36);

  return [
    {
      id: `page:${pageUrl}#${encodeURIComponent(key)}`,
      key: encodeURIComponent(key),
      title: readable(title),
      url,
      company: nameOf(item.hiringOrganization),
      location,
      postedAt: textOf(item.datePosted),
      closesAt: textOf(item.validThrough),
      salary: payOf(item),
      workType: present(...textsOf(item.employmentType), isRemote && "Remote").join(", "),
      tags: present(...[item.occupationalCategory, item.industry, item.skills].flatMap(textsOf)),
      description: readable(textOf(item.description) ?? ""),
    },
  ];
}

/** A date with no time includes that whole day. An unparsable date never expires. */
export function hasExpired({ closesAt = "" }: PageJob): boolean {
  const slack = /^\d{4}-\d\d-\d\d$/.test(closesAt) ? DAY_MS : 0;

  return /^\d{4}-/.test(closesAt) && Date.parse(closesAt) + slack < Date.now();
}

/** Where an entry of an `ItemList` points. */
export function linkOf(entry: JsonObject, pageUrl: string): string | undefined {
  return addressOf(entry.url ?? memberOf(entry.item, "url") ?? entry.item, pageUrl);
}

function addressOf(value: unknown, base: string): string | undefined {
  const text = textOf(value);

  return text && WebAddress.safeParse(URL.parse(text, base)?.href).data;
}

function placeOf(place: unknown): string | undefined {
  const address = memberOf(place, "address");
  const parts = ["addressLocality", "addressRegion", "addressCountry"].map((part) =>
    nameOf(memberOf(address, part)),
  );

  return present(...parts).join(", ") || (textOf(address) ?? nameOf(place));
}

function payOf({ baseSalary, salaryCurrency }: JsonObject): string | undefined {
  const amount = memberOf(baseSalary, "value") ?? baseSalary;
  const sum = (value: unknown): number | undefined => Number(textOf(value)) || undefined;
  const unit = textOf(memberOf(amount, "unitText"));

  const pay = formatPay({
    min: sum(memberOf(amount, "minValue") ?? memberOf(amount, "value") ?? amount),
    max: sum(memberOf(amount, "maxValue")),
    currency: textOf(memberOf(baseSalary, "currency") ?? salaryCurrency),
    period: unit && `per ${unit.toLowerCase()}`,
  });

  return pay ?? textOf(amount);
}

function listOf(value: unknown): unknown[] {
  return [value ?? []].flat();
}

function memberOf(value: unknown, name: string): unknown {
  return listOf(value).find(isObject)?.[name];
}

function textsOf(value: unknown): string[] {
  return present(...listOf(value).map((each) => typeof each !== "object" && String(each)));
}

function textOf(value: unknown): string | undefined {
  return textsOf(value).at(0);
}

function nameOf(value: unknown): string | undefined {
  return textOf(memberOf(value, "name") ?? value);
}
