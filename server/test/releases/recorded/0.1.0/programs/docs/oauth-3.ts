import type { OAuthDefinition } from "patchbay";

export const oauth: OAuthDefinition = {
  authorizeUrl: "https://huddle.example/allow",
  tokenUrl: "https://huddle.example/token",
  readTokens: (reply) => ({
    ...reply,
    further_tokens: { person_token: { access_token: reply.personToken, refresh_token: reply.personRefresh } },
  }),
};
