/** Turns the ids and addresses that callers give into boards. */
import { type Definitions, type Http, PatchbayError, quote, shorten } from "patchbay";
import { ashbyBoard } from "./ashby";
import { type Board, type Job, type Search, unlessGone } from "./board";
import { customBoard } from "./custom-board";
import type { JobBoard } from "./definition";
import { greenhouseBoard } from "./greenhouse";
import { leverBoard } from "./lever";
import { pageBoard } from "./page-board";
import { summarize } from "./text";
import { WebAddress } from "./values";

interface Vendor {
  kind: string;
  /** The public host of its boards. */
  host: RegExp;
  open(http: Http, id: string, company: string): Board;
}

const VENDORS: Vendor[] = [
  { kind: "greenhouse", host: /^(job-)?boards(\.eu)?\.greenhouse\.io$/, open: greenhouseBoard },
  {
    kind: "lever",
    host: /^jobs\.lever\.co$/,
    open: (http, id, company) => leverBoard(http.at("lever"), id, company),
  },
  {
    kind: "lever-eu",
    host: /^jobs\.eu\.lever\.co$/,
    open: (http, id, company) => leverBoard(http.at("levereu"), id, company),
  },
  {
    kind: "ashby",
    host: /^jobs\.ashbyhq\.com$/,
    open: (http, id, company) => ashbyBoard(http.at("ashby"), id, company),
  },
];

export class Boards {
  constructor(private readonly definitions: Definitions<JobBoard>) {}

  /** The board of a board's or a job's id or address, and the job's key on it, if there is one. */
  locate(http: Http, reference: string, field: string): { board: Board; key: string } {
    const [, kind, name = "", key = ""] =
      /^([\w-]+):([^#]+)(?:#(.*))?$/.exec(idOf(reference)) ?? [];
    const id = `${kind}:${name}`;

    const vendor = VENDORS.find((each) => each.kind === kind);
    if (vendor && (key || field === "board")) return { board: vendor.open(http, id, name), key };

    if (kind === "custom")
      return { board: customBoard(id, this.definitions.require(name, field)), key };
    if (kind === "page" && WebAddress.safeParse(name).success)
      return { board: pageBoard(new URL(name)), key };

    throw new PatchbayError(
      "invalid_input",
      `${quote(shorten(reference, 200))} names no ${field}.`,
      {
        field,
        suggestion: "Give its web address, or an id from jobs_list_boards or jobs_search_jobs.",
      },
    );
  }

  /** The operator's boards, and those that a company's name or an address leads to. */
  async find(http: Http, query = ""): Promise<Board[]> {
    if (/^[\w-]+:\S/.test(query)) return [this.locate(http, query, "board").board];

    const custom = [...this.definitions]
      .map(([key, definition]) => customBoard(`custom:${key}`, definition))
      .filter(({ name }) => name.toLowerCase().includes(query.toLowerCase()));

    const company = query.toLowerCase().replace(/[^\w-]/g, "");
    if (!company) return custom;

    const hosted = await Promise.all(
      VENDORS.map(async ({ kind, open }) => {
        const board = open(http, `${kind}:${company}`, company);

        return (await unlessGone(board.search({ keywords: "", location: "" }))) ? [board] : [];
      }),
    );

    return [...custom, ...hosted.flat()];
  }
}

export async function searchPage(
  board: Board,
  search: Search,
  { page, limit }: { page: number; limit: number },
): Promise<{ total: number; nextPage?: number; jobs: Partial<Job>[] }> {
  const all = await board.search(search);

  return {
    total: all.length,
    nextPage: page * limit < all.length ? page + 1 : undefined,
    jobs: all.slice((page - 1) * limit, page * limit).map(summarize),
  };
}

function idOf(reference: string): string {
  if (!WebAddress.safeParse(reference).success) return reference;

  const url = new URL(reference);
  const vendor = VENDORS.find(({ host }) => host.test(url.hostname));
  const [company, key = ""] = url.pathname.split("/").filter((part) => part && part !== "jobs");

  if (!vendor || !company) return `page:${url.href.split("#")[0]}`;

  // Greenhouse's embedded boards keep both in the query.
  const { searchParams } = url;

  return `${vendor.kind}:${searchParams.get("for") ?? company.replaceAll("%20", " ")}#${searchParams.get("token") ?? key}`;
}
