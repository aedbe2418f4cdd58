import type { AnswerEngine } from "patchbay";

export default {
  url: "http://127.0.0.1:4764/",
  displayName: "Oracle",

  editorSelector: "#prompt",
  sendSelector: "#send",
  responseSelector: ".answer",
  busySelector: "#writing",

  extractSources: async (_page, { buildSources, linksInPanel }) =>
    buildSources(await linksInPanel(".show-sources", "#sources")),
  betweenPromptsHook: (page) => page.getByText("New chat").click(),
} satisfies AnswerEngine;
