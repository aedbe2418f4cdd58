import type { AnswerEngine } from "patchbay";

export default {
  url: "https://oracle.example/",
  displayName: "Oracle",
  responseSelector: ".answer",
  busySelector: "#writing",
  extractSources: async (_page, { buildSources, linksInPanel }) =>
    buildSources(await linksInPanel(".show-sources", "#sources")),
} satisfies AnswerEngine;
