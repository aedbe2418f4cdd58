import { describe, expect, test } from "bun:test";
import HELD_OUT from "../support/held-out-requests.json";
import { startModel } from "../support/model";
import { importService } from "../support/operations";
import { usePatchbay } from "../support/patchbay";
import { declare, testProvider } from "../support/providers";
import TUNING from "../support/tuning-requests.json";
import { hasSpecs, SKIP_NOTE } from "../support/vendors/files";

/** Model-labelled: a model wrote each query, and chose the one tool that answers it. */
const QUERIES = {
  "open a new issue in a repository": "github_issues_create",
  "comment on an issue": "github_issues_create_comment",
  "close issue": "github_issues_update",
  "merge pull request": "github_pulls_merge",
  "list open pull requests": "github_pulls_list",
  "files changed in a pull request": "github_pulls_list_files",
  "ask someone to review a PR": "github_pulls_request_reviewers",
  "read file contents from repo": "github_repos_get_content",
  "commit a file": "github_repos_create_or_update_file_contents",
  "list branches": "github_repos_list_branches",
  "latest release": "github_repos_get_latest_release",
  "fork a repository": "github_repos_create_fork",
  "star a repo": "github_activity_star_repo_for_authenticated_user",
  "search code on GitHub": "github_search_code",
  "trigger a workflow": "github_actions_create_workflow_dispatch",
  "rerun failed jobs": "github_actions_re_run_workflow_failed_jobs",
  "download workflow run logs": "github_actions_download_workflow_run_logs",
  "add label to issue": "github_issues_add_labels",
  "invite a collaborator to a repository": "github_repos_add_collaborator",
  "diff between two commits": "github_repos_compare_commits",
  "my notifications": "github_activity_list_notifications_for_authenticated_user",
  "members of an organisation": "github_orgs_list_members",
  "new gist": "github_gists_create",
  "protect a branch": "github_repos_update_branch_protection",
  "dependabot alerts for a repository": "github_dependabot_list_alerts_for_repo",
  "send a message to a channel": "slack_chat_postMessage",
  "edit slack message": "slack_chat_update",
  "schedule a message for later": "slack_chat_scheduleMessage",
  "read channel history": "slack_conversations_history",
  "replies in a thread": "slack_conversations_replies",
  "list slack channels": "slack_conversations_list",
  "find user by email": "slack_users_lookupByEmail",
  "react with an emoji to a message": "slack_reactions_add",
  "upload a file to slack": "slack_files_upload",
  "set a reminder": "slack_reminders_add",
  "turn on do not disturb": "slack_dnd_setSnooze",
  "kick user from channel": "slack_conversations_kick",
  "change channel topic": "slack_conversations_setTopic",
  "create a server": "hetzner_create_server",
  "spin up a virtual machine": "hetzner_create_server",
  "restart server": "hetzner_reboot_server",
  "shut down a server": "hetzner_shutdown_server",
  "server cpu usage": "hetzner_get_server_metrics",
  "take a snapshot of a server": "hetzner_create_server_image",
  "make a volume bigger": "hetzner_resize_volume",
  "attach volume": "hetzner_attach_volume",
  "firewall rules": "hetzner_set_firewall_rules",
  "add ssh key hetzner": "hetzner_create_ssh_key",
  "hetzner prices": "hetzner_get_pricing",
  "add target to load balancer": "hetzner_add_load_balancer_target",
  "reset root pasword": "hetzner_reset_server_password",
  "run a model": "replicate_predictions_create",
  "status of a prediction": "replicate_predictions_get",
  "stop a prediction": "replicate_predictions_cancel",
  "find image generation models": "replicate_models_search",
  "fine-tune a model": "replicate_trainings_create",
  "available hardware": "replicate_hardware_list",
  "versions of a model": "replicate_models_versions_list",
  "model readme": "replicate_models_readme_get",
  "remove deployment replicate": "replicate_deployments_delete",
};

/**
 * Model-labelled too, each with the operations that would do. A request or a label is never edited
 * to suit the ranking, and only the misses of the tuning set are studied.
 */
const REQUEST_SETS = [
  { set: "tuning", keywords: "with", requests: TUNING, size: 725, floor: 699 },
  { set: "held-out", keywords: "with", requests: HELD_OUT, size: 96, floor: 91 },
  { set: "tuning", keywords: "without", requests: TUNING, size: 725, floor: 525 },
  { set: "held-out", keywords: "without", requests: HELD_OUT, size: 96, floor: 59 },
];

async function searchFor(patchbay, scene, queries) {
  const calls = queries.map((query) => ["patchbay_search_tools", { query }]);
  using model = startModel(({ results }) => (results.length > 0 ? "Found." : { calls }));

  await patchbay.say(await scene.chat(model), "Search.");

  return {
    answers: model.requests[1].results.map(({ content }) => JSON.parse(content)),
    modelRequests: model.requests,
  };
}

describe.skipIf(!hasSpecs)(`the operations of four real services${SKIP_NOTE}`, () => {
  // An import named after a provider gets its keywords, unless that provider is turned off.
  const patchbay = usePatchbay();
  const withoutKeywords = usePatchbay({ env: { PATCHBAY_DISABLE: "github,polymarket" } });

  test.each(REQUEST_SETS)(
    "of GitHub's tools, a right one is in the first five for $floor of the $set requests, $keywords keywords",
    async ({ set, keywords, requests, size, floor }) => {
      const server = keywords === "with" ? patchbay : withoutKeywords;
      const scene = await server.newScene();
      const tools = await importService(scene, "github");

      const wanted = Object.values(requests).map((ids) => ids.map((id) => tools.get(id)));
      const { answers } = await searchFor(server, scene, Object.keys(requests));

      const within = (count) =>
        answers.filter(({ loaded, next = [] }, index) =>
          [...loaded, ...next].slice(0, count).some((name) => wanted[index].includes(name)),
        ).length;

      console.info({
        set,
        keywords,
        tools: tools.size,
        first: within(1),
        five: within(5),
        ten: within(10),
      });

      expect(answers).toHaveLength(size);
      expect(
        Object.values(requests)
          .flat()
          .filter((id) => !tools.has(id)),
      ).toEqual([]);
      expect(within(5)).toBeGreaterThanOrEqual(floor);
    },
  );

  test("one search in plain words mostly loads the right tool", async () => {
    const scene = await patchbay.newScene();
    const names = new Map();

    for (const service of ["github", "hetzner", "replicate", "slack"]) {
      for (const [id, name] of await importService(scene, service))
        names.set(`${service}_${id.replace(/\W+/g, "_")}`, name);
    }

    const { answers, modelRequests } = await searchFor(patchbay, scene, Object.keys(QUERIES));

    const wanted = Object.values(QUERIES).map((label) => names.get(label));
    const hits = (namesOf) =>
      answers.filter((answer, index) => namesOf(answer).includes(wanted[index])).length;

    const first = hits(({ loaded }) => loaded.slice(0, 1));
    const loaded = hits(({ loaded }) => loaded);
    const named = hits(({ loaded, next = [] }) => [...loaded, ...next]);
    console.info({ tools: names.size, queries: wanted.length, first, loaded, named });

    expect(Object.values(QUERIES).filter((label) => !names.has(label))).toEqual([]);
    expect(first / wanted.length).toBeGreaterThan(0.8);
    expect(loaded / wanted.length).toBeGreaterThan(0.95);

    for (const { tools } of modelRequests)
      expect(JSON.stringify(tools).length).toBeLessThanOrEqual(32_000);
  });
});

describe("among tools with much the same words", () => {
  const tools = Object.entries({
    lab_get_sample_legacy: "Get a sample (legacy)",
    lab_get_sample_by_its_number: "Get a sample by number",
    lab_create_sample: "Create a sample",
    lab_list_samples: "List samples",
    lab_delete_sample: "Delete a sample",
    lab_power_on: "Power on",
    lab_power_off: "Power off",
    lab_list_prs: "List PRs",
  }).map(([name, description]) => declare(name, {}, { description }));

  const update = declare("lab_update_sample", { state: { type: "string", enum: ["frozen"] } });
  const spares = Array.from({ length: 128 }, (_, n) => declare(`lab_spare${n}`));

  const patchbay = usePatchbay({
    providers: [
      testProvider("lab", { getTools: () => [...tools, update, ...spares], executeTool() {} }),
    ],
  });

  test("a request's wording picks the first", async () => {
    const expected = {
      "which samples are there?": "lab_list_samples",
      "get a sample": "lab_get_sample_by_its_number",
      "get rid of that sample": "lab_delete_sample",
      "mark the sample as frozen": "lab_update_sample",
      "power off": "lab_power_off",
      "show the PRs": "lab_list_prs",
    };

    const scene = await patchbay.newScene();
    await scene.connect("lab", { api_key: "lab-key" });

    const { answers } = await searchFor(patchbay, scene, Object.keys(expected));

    expect(answers.map(({ loaded }) => loaded[0])).toEqual(Object.values(expected));
  });
});
