import type { Tools } from "patchbay";
import { z } from "zod";
import { OneUser, Paged, User } from "./replies";
import { cursor, matches, scan } from "./requests";

const Users = Paged.extend({ members: z.array(User) });

export const userTools: Tools = (tool) => [
  tool({
    name: "slack_list_users",
    description:
      "List or search the workspace's people and bots, but for deactivated ones. Use it to get the id for a mention or a direct message.",
    readOnly: true,
    input: z.object({
      query: z.string().optional().describe("Part of a name, handle, job title or email address"),
      cursor,
    }),
    async run({ query: search, cursor }, { http }) {
      const isWanted = ({ isDeactivated, name, handle, title, email }: User): boolean =>
        !isDeactivated && matches(search?.replace(/^@/, ""), [name, handle, title, email]);

      const { items, nextCursor } = await scan(http, "/users.list", {
        query: { cursor },
        schema: Users,
        isSearch: Boolean(search),
        pick: ({ members }) => members.filter(isWanted),
      });

      return { users: items, nextCursor };
    },
  }),

  tool({
    name: "slack_get_user",
    description: "A person's name, job title, email address, status and time zone, by their id.",
    readOnly: true,
    input: z.object({
      user: z
        .string()
        .min(1)
        .meta({ examples: ["U0123ABCDEF"] }),
    }),
    run: async (query, { http }) =>
      (await http.get("/users.info", { query, schema: OneUser })).user,
  }),

  tool({
    name: "slack_find_user",
    description: "Find a person by their exact email address. For a name, use slack_list_users.",
    readOnly: true,
    input: z.object({
      email: z
        .string()
        .min(1)
        .meta({ examples: ["zoe@example.com"] }),
    }),
    run: async (query, { http }) =>
      (await http.get("/users.lookupByEmail", { query, schema: OneUser })).user,
  }),
];
