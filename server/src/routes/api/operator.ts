import { z } from "@hono/zod-openapi";
import { createResetLink } from "../../identity/passwords";
import { copyLiveDatabase } from "../../platform/backup/live-copy";
import { rotateKeys } from "../../platform/crypto/key-rotation";
import { Inspection, inspectDatabase } from "../../platform/db/inspect";
import { type Route, route } from "../route";
import { Id, storableText } from "../schemas/common";

/** Routes for the `patchbay` command, which cannot open the embedded database while a server has it open. */
export const operatorRoutes: Route[] = [
  route({
    name: "rotateKeys",
    method: "post",
    path: "/api/operator/rotate-keys",
    summary: "Encrypt every stored secret again",
    auth: "operator",
    body: z.strictObject({ expectedKeyId: Id.optional() }),
    response: z.object({
      keyId: z.string(),
      resealed: z.number(),
      unreadable: z.array(z.string()),
      unusedKeyIds: z.array(z.string()),
      source: z.string(),
    }),
    handle: ({ app, body }) => app.tasks.track(() => rotateKeys(app, body.expectedKeyId)),
  }),

  route({
    name: "inspectDatabase",
    method: "post",
    path: "/api/operator/inspect",
    summary: "Inspect the database, for patchbay doctor",
    auth: "operator",
    response: Inspection,
    handle: ({ app }) => inspectDatabase(app.db),
  }),

  route({
    name: "createResetLink",
    method: "post",
    path: "/api/operator/reset-link",
    summary: "Create a link that sets a person's password",
    auth: "operator",
    body: z.strictObject({ email: storableText(254) }),
    response: z.object({ url: z.string() }),
    handle: ({ app, body }) => createResetLink(app, body.email),
  }),

  route({
    name: "copyDatabase",
    method: "post",
    path: "/api/operator/copy-database",
    summary: "Copy the embedded database within the data folder, for a backup to read",
    auth: "operator",
    body: z.strictObject({}),
    response: z.object({}),
    async handle({ app }) {
      await app.tasks.track(() => copyLiveDatabase(app));

      return {};
    },
  }),
];
