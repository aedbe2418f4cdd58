import { addFile } from "../../files/stored-files";
import { readBytes } from "../../platform/request-body";
import { type Route, route } from "../route";
import { StoredFile } from "../schemas/providers";

export const fileRoutes: Route[] = [
  route({
    name: "uploadFile",
    method: "post",
    path: "/api/scenes/:id/files",
    summary:
      "Upload a file, to give its id in a form field of the kind file or an argument of the format upload",
    upload: "application/octet-stream",
    response: StoredFile,
    handle: ({ app, caller, params, c }) =>
      addFile(app, caller, params.id, () => readBytes(c.req.raw, app.config.limits, "fileBytes")),
  }),
];
