import { type BrowseParams, type BrowseResult, defineAssetType } from "patchbay";
import type { Broker } from "./broker";
import {
  dueDateOf,
  getSubmission,
  HEALTH,
  healthOf,
  listSubmissions,
  type Submission,
  toItem,
} from "./submissions";

export const brokerType = defineAssetType({
  id: "broker",
  name: "Broker",
  namePlural: "Brokers",
  icon: "building.2",
  parent: "account",
  fields: [
    { key: "domain", label: "Site", type: "string" },
    { key: "lastVerified", label: "Last verified", type: "string" },
  ],
  actions: [
    { id: "scan", label: "Scan", tool: "optout_scan_broker" },
    {
      id: "submit",
      label: "Opt out",
      tool: "optout_submit_request",
      confirm: "Send this broker your request?",
    },
  ],
});

export const submissionType = defineAssetType({
  id: "submission",
  name: "Submission",
  namePlural: "Submissions",
  icon: "envelope",
  parent: "account",
  contentTool: "optout_get_submission",
  actions: [
    {
      id: "screenshot",
      label: "Screenshot",
      tool: "optout_get_submission",
      input: { screenshot: true },
    },
    {
      id: "confirm",
      label: "They confirmed",
      tool: "optout_record_outcome",
      input: { status: "confirmed" },
    },
  ],
  enrich: { fetch: ({ external_id: id }) => getSubmission(id) },
  health: {
    rules: Object.values(HEALTH).map((health) => ({
      ...health,
      when: (submission: Submission) => healthOf(submission) === health,
    })),
    default: { status: "unknown", reason: "Unknown" },
  },
  preview: {
    extract: (submission: Submission) => ({
      sent: submission.sentAt?.slice(0, 10),
      due: dueDateOf(submission),
    }),
  },
});

export async function browse(
  brokers: ReadonlyMap<string, Broker>,
  { type }: BrowseParams,
): Promise<BrowseResult> {
  if (type === "submission")
    return {
      items: (await listSubmissions()).map(toItem),
      message: "No request has been made yet.",
    };

  return {
    message: "The operator has added no broker yet.",
    items: [...brokers].map(([id, { name, domain, last_verified_at }]) => ({
      id,
      name,
      description: domain,
      metadata: { domain, lastVerified: last_verified_at },
    })),
  };
}
