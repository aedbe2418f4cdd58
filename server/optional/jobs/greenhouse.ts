import type { Http } from "patchbay";
import { z } from "zod";
import { applicationAt, type Board, type Posting, TAKEN_DOWN, unlessGone } from "./board";
import { type DescribedJob, formatPay, matching, present, readable } from "./text";
import { SomeText, WebAddress } from "./values";

const Post = z.object({
  id: z.union([z.number(), z.string()]),
  title: z.string(),
  absolute_url: WebAddress,
  company_name: SomeText,
  first_published: SomeText,
  location: z.object({ name: SomeText }).nullish(),
  content: SomeText,
  departments: z.array(z.object({ name: SomeText })).nullish(),
  pay_input_ranges: z
    .array(
      z.object({
        min_cents: z.number().nullish(),
        max_cents: z.number().nullish(),
        currency_type: SomeText,
        title: SomeText,
      }),
    )
    .nullish(),
});

export function greenhouseBoard(http: Http, id: string, company: string): Board {
  const describe = (post: z.output<typeof Post>): DescribedJob => ({
    id: `${id}#${post.id}`,
    title: post.title,
    url: post.absolute_url,
    company: post.company_name ?? company,
    location: post.location?.name,
    postedAt: post.first_published,
    salary: payOf(post),
    tags: present(...(post.departments ?? []).map(({ name }) => name)),
    description: readable(post.content ?? ""),
  });

  async function read(key: string): Promise<Posting> {
    const post = await unlessGone(
      http.get("/{company}/jobs/{key}", {
        params: { company, key },
        query: { pay_transparency: true },
        schema: Post,
      }),
    );
    if (post) return { status: "open", ...describe(post) };

    // A board that has moved also answers 404, so check that the board exists before calling the job closed.
    await http.get("/{company}", { params: { company }, schema: z.object({ name: z.string() }) });

    return TAKEN_DOWN;
  }

  return {
    id,
    name: `${company} on Greenhouse`,
    read,
    application: async (key) => applicationAt(await read(key), "greenhouse.io"),
    async search(search) {
      const { jobs } = await http.get("/{company}/jobs", {
        params: { company },
        query: { content: true },
        schema: z.object({ jobs: z.array(Post) }),
      });

      return matching(jobs.map(describe), search);
    },
  };
}

function payOf({ pay_input_ranges }: z.output<typeof Post>): string {
  const ranges = (pay_input_ranges ?? []).map((range) =>
    formatPay({
      min: range.min_cents && range.min_cents / 100,
      max: range.max_cents && range.max_cents / 100,
      currency: range.currency_type,
      period: range.title && `(${range.title})`,
    }),
  );

  return present(...ranges).join("; ");
}
