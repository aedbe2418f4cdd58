import { browseAccounts, defineUnifiedProvider, PatchbayError } from "patchbay";
import { accountType, browseOperations, operationType } from "./assets";
import { chooseOperations } from "./choose";
import { apiAddress, createClient } from "./client";
import { loadApi } from "./load-api";

/** One read and one write, for the shared suite. */
const SAMPLE = { openapi: "3.1.0", paths: { "/things": { get: {}, post: {} } } };

export default defineUnifiedProvider({
  id: "openapi",
  name: "OpenAPI",
  icon: "curlybraces",
  color: "6BA539",
  logo: { type: "simpleIcons", slug: "openapiinitiative" },
  website: {
    tagline: "Turn any API with a description into tools",
    description: "Give an OpenAPI or Swagger description and a credential, and choose operations.",
    category: "developer",
    useCases: ["Use a service that has no provider yet", "Reach your own company's API"],
    public: true,
  },
  auth: { type: "custom" },
  instructionText: "Give the description's URL or upload it, then the base URL and a credential.",
  assetTypes: [accountType, operationType],
  separateAccounts: true,
  checks: {
    against: "The published descriptions of 13 APIs, and local services that record each request",
    fields: { base_url: "https://service.example", spec_file: JSON.stringify(SAMPLE) },
    skip: { html: "a description may promise any type of reply" },
  },

  // Every URL comes from a user or from a description, so none bypasses the outbound guard.
  trustedOrigins: [],

  browse: (params, { account }) =>
    params.type === "account" || !account
      ? browseAccounts(params.sceneId, "openapi")
      : browseOperations(account, params),

  async initialize({ account }) {
    if (!account) return null;

    const api = await loadApi(account);
    if (api.operations.length + api.leftOut.length === 0) {
      throw new PatchbayError("not_configured", "The description has no operations under paths.");
    }

    const { operations, leftOut } = chooseOperations(api, account.fields);

    return {
      client: createClient(account, apiAddress(account, api), operations),
      tools: operations.map(({ declaration }) => declaration),
      leftOut,
    };
  },
});
