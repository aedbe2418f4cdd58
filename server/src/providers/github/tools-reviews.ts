import type { Tools } from "patchbay";
import { z } from "zod";
import { pullRequestPath, whichPullRequest } from "./ids";
import { list, named, paging } from "./paging";
import { Comment } from "./replies-issues";
import { Link } from "./replies-parts";
import { Review } from "./replies-pull-requests";

/** To GitHub, a pull request's conversation is that of an issue. */
const COMMENTS = {
  diff: "/repos/{owner}/{repo}/pulls/{number}/comments",
  conversation: "/repos/{owner}/{repo}/issues/{number}/comments",
};

const REPLIES = "/repos/{owner}/{repo}/pulls/{number}/comments/{inReplyTo}/replies";

const LineComment = z.object({
  path: z.string().min(1),
  line: z.int().min(1).describe("Its number in the file. It must be part of the diff"),
  side: z.enum(["RIGHT", "LEFT"]).default("RIGHT").describe("LEFT for a line that was removed"),
  body: z.string().min(1),
});

export const reviewTools: Tools = (tool) => [
  tool({
    name: "github_list_reviews",
    description:
      "Who approved a pull request or asked for changes, oldest first. Remarks on lines are in github_list_pull_request_comments.",
    readOnly: true,
    input: z.object({ ...whichPullRequest, ...paging }),
    run: (input, { http }) =>
      list(http, "/repos/{owner}/{repo}/pulls/{number}/reviews", input, {
        params: pullRequestPath(input),
        schema: z.array(Review),
      }).then(named("reviews")),
  }),

  tool({
    name: "github_create_review",
    description:
      "Submit a review of a pull request, with any remarks on its lines. Its own author can only comment.",
    requiresApproval: true,
    destructive: false,
    input: z
      .object({
        ...whichPullRequest,
        verdict: z.enum(["comment", "approve", "request_changes"]),
        body: z.string().optional().describe("Markdown. Needed unless approving"),
        comments: z.array(LineComment).optional(),
        headSha: z.string().optional().describe("The commit that was read. Default: the newest"),
      })
      .refine(({ verdict, body }) => verdict === "approve" || body, {
        path: ["body"],
        message: "A review that does not approve needs one",
      }),
    run: ({ verdict, body, comments, headSha, ...which }, { http }) =>
      http.post("/repos/{owner}/{repo}/pulls/{number}/reviews", {
        params: pullRequestPath(which),
        json: { event: verdict.toUpperCase(), body, comments, commit_id: headSha },
        schema: Review,
      }),
  }),

  tool({
    name: "github_list_pull_request_comments",
    description: "The comments on the lines of a pull request's diff, or in its conversation.",
    readOnly: true,
    input: z.object({ ...whichPullRequest, place: z.enum(["diff", "conversation"]), ...paging }),
    run: (input, { http }) =>
      list(http, COMMENTS[input.place], input, {
        params: pullRequestPath(input),
        schema: z.array(Comment),
      }).then(named("comments")),
  }),

  tool({
    name: "github_create_pull_request_comment",
    description: "Comment in a pull request's conversation, or answer a thread on its diff.",
    requiresApproval: true,
    destructive: false,
    input: z.object({
      ...whichPullRequest,
      body: z.string().min(1).describe("Markdown"),
      inReplyTo: z.int().min(1).optional().describe("The id of a diff thread's first comment"),
    }),
    run: async ({ body, inReplyTo, ...which }, { http }) => ({
      url: await http.post(inReplyTo ? REPLIES : COMMENTS.conversation, {
        params: { ...pullRequestPath(which), ...(inReplyTo && { inReplyTo }) },
        json: { body },
        schema: Link,
      }),
    }),
  }),
];
