/** What Sheets and Drive answer. They leave out whatever is empty, zero or false. */
import { z } from "zod";

export const Sheet = z
  .object({
    properties: z.object({
      sheetId: z.number().default(0),
      title: z.string(),
      hidden: z.boolean().optional(),
      // A sheet that contains only a chart has no grid.
      gridProperties: z
        .object({ rowCount: z.number().default(0), columnCount: z.number().default(0) })
        .prefault({}),
    }),
  })
  .transform(({ properties: { gridProperties, ...rest } }) => ({ ...rest, ...gridProperties }));

const GridRange = z.object({
  sheetId: z.number().default(0),
  startRowIndex: z.number().default(0),
  endRowIndex: z.number().optional(),
  startColumnIndex: z.number().default(0),
  endColumnIndex: z.number().optional(),
});

export const Spreadsheet = z.object({
  spreadsheetId: z.string(),
  spreadsheetUrl: z.string().optional(),
  properties: z
    .object({
      title: z.string().default(""),
      locale: z.string().optional(),
      timeZone: z.string().optional(),
    })
    .prefault({}),
  sheets: z.array(Sheet).default([]),
  namedRanges: z.array(z.object({ name: z.string(), range: GridRange })).default([]),
});

export const SPREADSHEET_FIELDS =
  "spreadsheetId,spreadsheetUrl,properties(title,locale,timeZone),sheets(properties),namedRanges";

export const SheetAdded = z.object({ replies: z.tuple([z.object({ addSheet: Sheet })]) });

export const Values = z.object({ values: z.array(z.array(z.unknown())).default([]) });

export const Updated = z.object({
  updatedRange: z.string().optional(),
  updatedRows: z.number().default(0),
  updatedCells: z.number().default(0),
});

export const Appended = z.object({ updates: Updated.prefault({}) });

export const Cleared = z.object({ clearedRange: z.string().optional() });

export const DriveFile = z.object({
  id: z.string(),
  name: z.string().default(""),
  mimeType: z.string().optional(),
  modifiedTime: z.string().optional(),
  webViewLink: z.string().optional(),
  trashed: z.boolean().default(false),
  owners: z.array(z.object({ emailAddress: z.string().optional() })).default([]),
});

export const FILE_FIELDS = "id,name,mimeType,modifiedTime,webViewLink,trashed,owners(emailAddress)";

export const FileList = z.object({
  files: z.array(DriveFile).default([]),
  nextPageToken: z.string().optional(),
  incompleteSearch: z.boolean().optional(),
});

export const About = z.object({ user: z.object({ emailAddress: z.string().optional() }) });

export type Sheet = z.output<typeof Sheet>;
export type GridRange = z.output<typeof GridRange>;
export type Spreadsheet = z.output<typeof Spreadsheet>;
export type DriveFile = z.output<typeof DriveFile>;
