/** Sheets can neither list nor delete spreadsheets. Drive does that. */
import { type Http, PatchbayError, quote } from "patchbay";
import { DriveFile, FILE_FIELDS, FileList } from "./replies";

export interface Found {
  spreadsheets: { id: string; title: string; modifiedAt?: string; owner?: string; url?: string }[];
  nextCursor?: string;
  note?: string;
}

const SPREADSHEET_TYPE = "application/vnd.google-apps.spreadsheet";

/** Drive may give empty pages before the end, which would read as "nothing found". */
const MOST_PAGES = 5;

export async function findSpreadsheets(
  http: Http,
  { query, limit, cursor }: { query?: string; limit: number; cursor?: string },
): Promise<Found> {
  const terms = [`mimeType = '${SPREADSHEET_TYPE}'`, "trashed = false"];
  if (query) terms.push(`name contains '${query.replace(/['\\]/g, "\\$&")}'`);

  for (let page = 1, pageToken = cursor; ; page++) {
    const { files, nextPageToken, incompleteSearch } = await http.at("drive").get("/files", {
      query: {
        q: terms.join(" and "),
        orderBy: "modifiedTime desc",
        corpora: "allDrives",
        supportsAllDrives: true,
        includeItemsFromAllDrives: true,
        fields: `nextPageToken,incompleteSearch,files(${FILE_FIELDS})`,
        pageSize: limit,
        pageToken,
      },
      schema: FileList,
    });

    pageToken = nextPageToken;
    if (files.length === 0 && pageToken && page < MOST_PAGES) continue;

    return {
      spreadsheets: files.map(({ id, name, modifiedTime, owners, webViewLink }) => ({
        id,
        title: name,
        modifiedAt: modifiedTime,
        owner: owners.at(0)?.emailAddress,
        url: webViewLink,
      })),
      nextCursor: nextPageToken,
      note: incompleteSearch ? "Drive did not search every shared drive." : undefined,
    };
  }
}

export function getFile(http: Http, id: string): Promise<DriveFile> {
  return http.at("drive").get("/files/{id}", {
    params: { id },
    query: { fields: FILE_FIELDS, supportsAllDrives: true },
    schema: DriveFile,
  });
}

/** Drive's own `delete` skips the trash, and nobody could undo it. */
export async function trashSpreadsheet(http: Http, id: string): Promise<DriveFile> {
  const { name, mimeType } = await getFile(http, id);

  // Drive would as readily trash a document, or a folder with all that is in it.
  if (mimeType !== SPREADSHEET_TYPE) {
    throw new PatchbayError("invalid_input", `${quote(name)} is not a spreadsheet.`, {
      field: "spreadsheet",
    });
  }

  return http.at("drive").patch("/files/{id}", {
    params: { id },
    query: { fields: FILE_FIELDS, supportsAllDrives: true },
    json: { trashed: true },
    schema: DriveFile,
  });
}
