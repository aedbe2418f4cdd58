/** Lets code in a folder with no node_modules import "patchbay" and its subpaths. */
import * as patchbay from "../public";
import * as browser from "../public/browser";
import * as content from "../public/content";
import * as http from "../public/http";
import * as mcp from "../public/mcp";
import * as models from "../public/models";
import * as s3 from "../public/s3";
import * as schema from "../public/schema";

const SUBPATHS = { browser, content, http, mcp, models, s3, schema };

export function providePatchbay(): void {
  provideModule("patchbay", patchbay);

  for (const [name, exports] of Object.entries(SUBPATHS))
    provideModule(`patchbay/${name}`, exports);
}

export function provideModule(name: string, exports: object): void {
  Bun.plugin({
    name,
    setup: (build) =>
      void build.module(name, () => ({ exports: { ...exports }, loader: "object" })),
  });
}
