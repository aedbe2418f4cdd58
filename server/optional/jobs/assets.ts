import {
  type AssetTypeDefinition,
  accountHealthy,
  type Browse,
  browseAccounts,
  defineAssetType,
} from "patchbay";
import type { Posting } from "./board";
import { type Boards, searchPage } from "./boards";
import { summarize } from "./text";

const PAGE_SIZE = 50;
const CHECK_INTERVAL_MS = 6 * 3_600_000;

const account = defineAssetType({
  id: "account",
  name: "Applicant",
  namePlural: "Applicants",
  description: "One person's logins to job boards, and their résumé",
  icon: "person.badge.key.fill",
  scope: "org",
  display: { list: { title: "{{name}}" } },
  crud: {
    create: {
      method: "form",
      buttonLabel: "Add Applicant",
      fields: [
        { id: "name", label: "Display Name", type: { kind: "text" }, required: true },
        {
          id: "resume",
          label: "Résumé",
          description: "Given to an application's page when you press its button for a file",
          type: { kind: "file" },
        },
        {
          id: "resume_name",
          label: "Résumé's File Name",
          description: "What employers see. Its ending must fit the file",
          type: { kind: "text", placeholder: "resume.pdf" },
        },
      ],
    },
    edit: true,
    delete: { confirm: "Remove this applicant, and their logins?" },
  },
  widget: {
    check: ({ account }) =>
      accountHealthy(account.fields.resume ? "Ready, with a résumé" : "Ready, with no résumé"),
  },
});

const board = defineAssetType({
  id: "board",
  name: "Job Board",
  namePlural: "Job Boards",
  icon: "building",
  parent: "account",
  hasSearch: true,
  display: { list: { title: "{{name}}", subtitle: "{{external_id}}" } },
  contentTool: "jobs_search_jobs",
});

export function assetTypes(boards: Boards): AssetTypeDefinition[] {
  const job = defineAssetType({
    id: "job",
    name: "Job",
    namePlural: "Jobs",
    icon: "briefcase",
    parent: "board",
    hasSearch: true,
    display: {
      list: { title: "{{name}}", subtitle: "{{location}}" },
      card: { body: "{{snippet}}" },
    },
    fields: [
      { key: "company", label: "Company", type: "string" },
      { key: "salary", label: "Salary", type: "string" },
      { key: "workType", label: "Work type", type: "string" },
      { key: "postedAt", label: "Posted", type: "date" },
      { key: "url", label: "Page", type: "url" },
    ],
    contentTool: "jobs_get_job",

    enrich: {
      intervalMs: CHECK_INTERVAL_MS,
      fetch({ external_id }, _client, _token, { http }) {
        const { board, key } = boards.locate(http, external_id ?? "", "job");

        return board.read(key);
      },
    },
    health: {
      rules: [
        { when: ({ status }: Posting) => status === "closed", status: "red", reason: "Closed" },
      ],
      default: { status: "green", reason: "Open" },
    },
    preview: {
      extract: (posting: Posting) =>
        posting.status === "open" ? { status: "open", ...summarize(posting) } : posting,
    },

    actions: [
      {
        id: "apply",
        label: "Apply",
        tool: "jobs_start_application",
        confirm: "Start an application for {{name}}?",
      },
    ],
  });

  return [account, board, job];
}

export function browse(boards: Boards): Browse {
  const browseBoards: Browse = async ({ search }, { http }) => ({
    items: (await boards.find(http, search?.trim())).map(({ id, name }) => ({ id, name })),
    message: "Search for a company's name, or paste the address of its careers page.",
  });

  const browseJobs: Browse = async ({ parentId, search = "", cursor }, { http }) => {
    if (!parentId) return { items: [], message: "Open a board to see its jobs." };

    const { jobs, nextPage } = await searchPage(
      boards.locate(http, parentId, "board").board,
      { keywords: search, location: "" },
      { page: Number(cursor) || 1, limit: PAGE_SIZE },
    );

    return {
      items: jobs.map(({ id, title, ...metadata }) => ({ id, name: title, parentId, metadata })),
      nextCursor: nextPage?.toString(),
    };
  };

  const byType: Record<string, Browse> = {
    account: ({ sceneId }) => browseAccounts(sceneId, "jobs"),
    board: browseBoards,
    job: browseJobs,
  };

  return async (params, context) =>
    context.account ? byType[params.type](params, context) : { items: [], needsConnection: true };
}
