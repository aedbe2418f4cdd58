import { defineUnifiedProvider, loadDefinitions, type ProviderFactory } from "patchbay";
import { assetTypes, browse } from "./assets";
import { Boards } from "./boards";
import { JobBoard } from "./definition";
import { jobTools } from "./tools";

const jobs: ProviderFactory = async (setup) => {
  const boards = new Boards(
    await loadDefinitions(setup, {
      variable: "PATCHBAY_JOBS_DIR",
      noun: "board",
      extensions: [".ts", ".js"],
      schema: JobBoard,
    }),
  );

  return defineUnifiedProvider({
    id: "jobs",
    name: "Job Boards",
    icon: "briefcase",
    color: "0F766E",
    website: {
      tagline: "Find jobs, watch them, and start an application",
      description:
        "Let an AI search Greenhouse, Lever, Ashby, pages with schema.org JobPosting and boards of your own, and open an application for you to complete.",
      category: "productivity",
      useCases: ["Search a company's open jobs", "See when a job closes", "Start an application"],
      public: true,
      notes: [
        "Starting an application asks for approval. You complete and submit the form yourself.",
        "A search covers one board. There is no search across companies.",
        "Every member of the organisation can use an applicant's logins and résumé.",
      ],
    },
    instructionText: "No key is needed. Name the applicant, and add a résumé if you like.",

    auth: { type: "custom" },
    api: { baseUrl: "https://boards-api.greenhouse.io/v1/boards" },
    addresses: {
      lever: "https://api.lever.co/v0/postings",
      levereu: "https://api.eu.lever.co/v0/postings",
      ashby: "https://api.ashbyhq.com/posting-api/job-board",
    },

    assetTypes: assetTypes(boards),
    browse: browse(boards),
    tools: jobTools(boards),
    checks: {
      against:
        "stand-ins written from the three vendors' documentation, and a local site in Chromium",
      skip: {
        twoAccounts: "The public APIs take no key, so no request to them belongs to an account",
        secrets: "An account has no key that a service could repeat",
      },
    },
  });
};

export default jobs;
