/** For `patchbay check`: runs every stage of a template against the HAR file beside it. Nothing is sent. */
import { basename } from "node:path";
import { type Finding, messageOf, quote } from "patchbay";
import { buildClaim, type Claim, type Listing } from "./claim";
import { type Exchange, isSuccess, type Send, textOf } from "./exchange";
import { ACROSS_LINES, capturedBy } from "./select/pattern";
import { StageFailure } from "./stage-failure";
import { readHar } from "./stages/har";
import { columnsKeyOf } from "./stages/list";
import { StageRunner } from "./stages/runner";
import type { Template } from "./template";

/** A recording has the follow-up requests of only a few payments, and some rows are not payments. */
const MOST_TRIED = 25;

export async function rehearse(
  template: Template,
  path: string,
  note: (text: string) => void,
): Promise<Finding[]> {
  const harPath = path.replace(/\.json$/i, ".har");
  const [har, name] = [Bun.file(harPath), basename(harPath)];

  if (!(await har.exists())) {
    note(
      `${path}: only its form was checked. Save a recording as ${name} beside it to run its stages.`,
    );

    return [];
  }

  using stages = new StageRunner();

  try {
    const listing = await listFrom(template, stages, readHar(await har.bytes()));
    const { row, requests } = await firstClaim(listing);
    const fields = requests.flatMap((request) => Object.keys(request.fields));

    note(
      `${path}: every stage passed with ${name}. Transaction ${listing.rows.indexOf(row) + 1} of ${listing.rows.length} gave: ${fields.join(", ") || "no named field"}.`,
    );

    return idleKeys(listing);
  } catch (thrown) {
    if (!(thrown instanceof StageFailure))
      return [{ path: [], problem: `${name} could not be used`, mend: messageOf(thrown) }];

    const { stage, finding } = thrown;

    return [
      { ...finding, problem: `with ${name}, the stage ${quote(stage)} failed: ${finding.problem}` },
    ];
  }
}

/**
 * Template keys that had no effect on this recording. They are only warnings, since a site's rows
 * can differ.
 */
function idleKeys({ template: { metadata }, source, rows }: Listing): Finding[] {
  const { preprocessRegex, transactionsExtraction: extraction } = metadata;
  const key = columnsKeyOf(extraction);
  const mend = "Fix it, or remove it.";

  const findings: Finding[] = Object.entries(extraction[key])
    .filter(([name, selector]) => selector && !rows.some(({ columns }) => name in columns))
    .map(([name]) => ({
      path: ["metadata", "transactionsExtraction", key, name],
      problem: "it selects nothing in any transaction of the recording",
      mend,
    }));

  const text = textOf(source.reply);

  if (preprocessRegex && capturedBy(preprocessRegex, text, ACROSS_LINES) === undefined) {
    findings.push({
      path: ["metadata", "preprocessRegex"],
      problem: "it finds nothing in the recording, whose reply is JSON and is used as it is",
      mend,
    });
  }

  return findings.map((finding) => ({ ...finding, isWarning: true }));
}

async function listFrom(
  template: Template,
  stages: StageRunner,
  exchanges: Exchange[],
): Promise<Listing> {
  const send = sendFromRecording(exchanges);
  const { request, listRequest, listReply } = await stages.run("findCapture", template, exchanges);

  const reply = listReply ?? (await send(listRequest));
  const rows = await stages.run("listTransactions", template, reply);

  return { template, source: { request, reply }, rows, send, stages, hide(): void {} };
}

/** If no transaction passes, reports the failure that got furthest. */
async function firstClaim(listing: Listing): Promise<Claim> {
  const failures: unknown[] = [];

  for (const { key } of listing.rows.slice(0, MOST_TRIED)) {
    try {
      return await buildClaim(listing, key);
    } catch (thrown) {
      failures.push(thrown);
    }
  }

  const furthest = (["check matches", "apply redactions", "replay"] as const)
    .map((stage) => failures.find((each) => each instanceof StageFailure && each.stage === stage))
    .find(Boolean);

  throw furthest ?? failures[0] ?? new Error("Its list is empty. Record one that has a payment.");
}

function sendFromRecording(exchanges: Exchange[]): Send {
  return async ({ method, url, body }) => {
    const found = exchanges.findLast(
      ({ request, reply }) =>
        request.method === method &&
        request.url === new URL(url).href &&
        request.body === body &&
        isSuccess(reply) &&
        reply.bytes.length > 0,
    );
    if (found) return found.reply;

    throw new StageFailure("replay", {
      path: ["url"],
      problem: `the recording has no reply to ${method} ${url.split("?")[0]} with that query and body`,
      mend: "Open the payment while recording, or fix the request.",
    });
  };
}
