import { describeProviderE2E } from "patchbay/test";
import { anIssue } from "../../../test/support/vendors/github";

describeProviderE2E({
  providerId: "github",
  providerName: "GitHub",
  icon: "chevron.left.forwardslash.chevron.right",
  service: () => [anIssue(12)],
  chatTests: [
    {
      name: "lists a repository's issues",
      prompt: "Use github_list_issues for acme/site",
      expectToolMatch: "github_list_issues",
      expectResultMatch: "Issue 12",
    },
  ],
});
