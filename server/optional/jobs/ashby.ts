import type { Http } from "patchbay";
import { z } from "zod";
import { applicationAt, type Board, type Posting, TAKEN_DOWN } from "./board";
import { type DescribedJob, matching, present, readable } from "./text";
import { SomeText, WebAddress } from "./values";

const Post = z.object({
  title: z.string(),
  jobUrl: WebAddress,
  applyUrl: WebAddress.optional(),
  isListed: z.boolean().nullish(),
  isRemote: z.boolean().nullish(),
  location: SomeText,
  secondaryLocations: z.array(z.object({ location: SomeText })).nullish(),
  department: SomeText,
  team: SomeText,
  employmentType: SomeText,
  workplaceType: SomeText,
  publishedAt: SomeText,
  descriptionHtml: SomeText,
  descriptionPlain: SomeText,
  compensation: z.object({ compensationTierSummary: SomeText }).nullish(),
});

type Post = z.output<typeof Post>;

export function ashbyBoard(http: Http, id: string, company: string): Board {
  const describe = (post: Post): DescribedJob => ({
    id: `${id}#${keyOf(post)}`,
    title: post.title,
    url: post.jobUrl,
    company,
    location: present(
      post.location,
      ...(post.secondaryLocations ?? []).map(({ location }) => location),
    ).join("; "),
    postedAt: post.publishedAt,
    salary: post.compensation?.compensationTierSummary,
    workType: present(post.employmentType, post.workplaceType ?? (post.isRemote && "Remote")).join(
      ", ",
    ),
    tags: present(post.department, post.team),
    description: post.descriptionPlain ?? readable(post.descriptionHtml ?? ""),
  });

  async function list(): Promise<Post[]> {
    const { jobs } = await http.get("/{company}", {
      params: { company },
      query: { includeCompensation: true },
      schema: z.object({ jobs: z.array(Post) }),
    });

    return jobs;
  }

  /** An unlisted job is still open to whoever has its link. */
  async function read(key: string): Promise<Posting> {
    const post = (await list()).find((each) => keyOf(each) === key);

    return post ? { status: "open", ...describe(post), applyUrl: post.applyUrl } : TAKEN_DOWN;
  }

  return {
    id,
    name: `${company} on Ashby`,
    read,
    application: async (key) => applicationAt(await read(key), "ashbyhq.com"),
    async search(search) {
      const listed = (await list()).filter(({ isListed }) => isListed !== false);

      return matching(listed.map(describe), search);
    },
  };
}

/** Ashby documents no id, but a job's address ends in one. */
function keyOf({ jobUrl }: Post): string {
  return new URL(jobUrl).pathname.split("/").findLast(Boolean) ?? jobUrl;
}
