import type { Http } from "patchbay";
import { z } from "zod";
import { applicationAt, type Board, type Posting, TAKEN_DOWN, unlessGone } from "./board";
import { type DescribedJob, formatPay, matching, present, readable } from "./text";
import { SomeText, WebAddress } from "./values";

const PAGE_SIZE = 100;

const Post = z.object({
  id: z.string(),
  text: z.string(),
  hostedUrl: WebAddress,
  applyUrl: WebAddress.optional(),
  createdAt: z.number().min(0).max(8e15).optional().catch(undefined),
  categories: z
    .object({
      location: SomeText,
      allLocations: z.array(z.string()).nullish(),
      commitment: SomeText,
      team: SomeText,
      department: SomeText,
    })
    .nullish(),
  workplaceType: SomeText,
  description: SomeText,
  lists: z.array(z.object({ text: z.string(), content: z.string() })).nullish(),
  additional: SomeText,
  salaryRange: z
    .object({
      min: z.number().nullish(),
      max: z.number().nullish(),
      currency: SomeText,
      interval: SomeText,
    })
    .nullish(),
});

type Post = z.output<typeof Post>;

export function leverBoard(http: Http, id: string, company: string): Board {
  function describe(post: Post): DescribedJob {
    const { categories: groups, salaryRange: pay, workplaceType } = post;
    const lists = (post.lists ?? []).map(
      ({ text, content }) => `<h3>${text}</h3><ul>${content}</ul>`,
    );
    const workplace = workplaceType !== "unspecified" && workplaceType;

    return {
      id: `${id}#${post.id}`,
      title: post.text,
      url: post.hostedUrl,
      company,
      location: present(groups?.location, ...(groups?.allLocations ?? [])).join("; "),
      postedAt: post.createdAt ? new Date(post.createdAt).toISOString() : undefined,
      salary: formatPay({ ...pay, period: pay?.interval }),
      workType: present(groups?.commitment, workplace).join(", "),
      tags: present(groups?.department, groups?.team),
      description: present(post.description, ...lists, post.additional)
        .map(readable)
        .join("\n\n"),
    };
  }

  async function read(key: string): Promise<Posting> {
    const params = { company, key };
    const post = await unlessGone(http.get("/{company}/{key}", { params, schema: Post }));
    if (post) return { status: "open", ...describe(post), applyUrl: post.applyUrl };

    // A board that has moved also answers 404, so check that the board exists before calling the job closed.
    await http.get("/{company}", {
      params,
      query: { mode: "json", limit: 1 },
      schema: z.array(Post),
    });

    return TAKEN_DOWN;
  }

  return {
    id,
    name: `${company} on Lever`,
    read,
    application: async (key) => applicationAt(await read(key), "lever.co"),
    async search(search) {
      const posts: Post[] = [];
      const query = { mode: "json", limit: PAGE_SIZE };

      const pages = http.pages("/{company}", {
        params: { company },
        query,
        schema: z.array(Post),
        next: (page) => page.length >= PAGE_SIZE && { ...query, skip: posts.length },
      });
      for await (const page of pages) posts.push(...page);

      return matching(posts.map(describe), search);
    },
  };
}
