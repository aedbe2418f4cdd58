import { expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "../../test/support/scratch";
import optout from ".";
import { healthOf } from "./submissions";

const EXAMPLES = join(import.meta.dir, "../../examples/optout/definitions");
const LANTERN = readFileSync(join(EXAMPLES, "lantern.yml"), "utf8");

async function brokersIn(content) {
  const folder = scratchFolder({ "lantern.yml": content });
  const { browse } = await optout({ read: () => folder, note() {} });

  return (await browse({ type: "broker" }, { account: {} })).items;
}

test("a broker loads alike however it was saved", async () => {
  const text = LANTERN.replace("Lantern People", "Lantérn People");

  for (const saved of [
    `\uFEFF${text}`,
    text.replaceAll("\n", "\r\n"),
    Buffer.from(`\uFEFF${text}`, "utf16le"),
  ])
    expect(await brokersIn(saved)).toMatchObject([
      { name: "Lantérn People Finder", metadata: { lastVerified: "2026-12-20" } },
    ]);
});

test.each([
  ["slug: lantern", "slug: lamp", "slug: it is not the file's name. Write lantern"],
  ["method: web_form", "method: email", "method: it needs opt_out_email. Add that key."],
  [
    "{profile.emails.current[0]}",
    "{mail}",
    "steps[2].fields.email.value: {mail} is not known here. Use one of: name_first",
  ],
  [
    "selector: button",
    "selector: #send",
    "steps[4].selector: it is empty. Fill it in, in quotes if it begins with #.",
  ],
  [
    "statutory_response_days: 45",
    "statutory_response_days: 0",
    "statutory_response_days: it is too small. Use more than 0.",
  ],
  ["id: send", "id: open", "steps[4].id: an earlier step has it. Rename one."],
  ["type: click", "type: tap", "steps[4].type: it is missing or not known. Use one of: navigate"],
  [
    "text_contains: Request received",
    'url_matches: "("',
    "steps[5].url_matches: it is not a regular expression",
  ],
])("with %s as %s, the error has file, line and fix", async (right, wrong, words) => {
  const line = LANTERN.slice(0, LANTERN.indexOf(right)).split("\n").length;

  await expect(brokersIn(LANTERN.replace(right, wrong))).rejects.toThrow(
    `lantern.yml:${line}: ${words}`,
  );
});

const ago = (days) => new Date(Date.now() - days * 86_400_000).toISOString();

test.each([
  [{ sentAt: ago(44) }, "green"],
  [{ sentAt: ago(46) }, "red"],
  [{ sentAt: ago(46), lastScan: { at: ago(1), isListed: false } }, "green"],
  [{ sentAt: ago(46), lastScan: { at: ago(47), isListed: false } }, "red"],
  [{ sentAt: ago(90), confirmedAt: ago(59) }, "green"],
  [{ sentAt: ago(90), confirmedAt: ago(61) }, "yellow"],
  [{ sentAt: ago(90), confirmedAt: ago(61), lastScan: { at: ago(1), isListed: false } }, "green"],
  [{ sentAt: ago(90), confirmedAt: ago(9), lastScan: { at: ago(1), isListed: true } }, "red"],
])(
  "with 45 days to answer and a re-add window of 60, case %# is as it should be",
  (dates, health) => {
    expect(healthOf({ status: "sent", responseDays: 45, reAddDays: 60, ...dates }).status).toBe(
      health,
    );
  },
);
