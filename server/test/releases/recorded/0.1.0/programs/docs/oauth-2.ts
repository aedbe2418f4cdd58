import { type OAuthDefinition, z } from "patchbay";

const Team = z.object({ team: z.object({ id: z.string(), title: z.string() }) });

export const oauth: OAuthDefinition = {
  authorizeUrl: "https://huddle.example/allow",
  tokenUrl: "https://huddle.example/token",
  scopeSeparator: ",",
  readTokens: ({ botToken, ...reply }) => ({ ...reply, access_token: botToken }),
  identify({ reply }) {
    const { team } = Team.parse(reply);

    return { id: team.id, name: team.title };
  },
};
