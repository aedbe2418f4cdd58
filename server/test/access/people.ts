export const ANN = { name: "Ann", email: "ann@example.test", password: "correct horse" };

export const signUp = (server, body) => server.as().send("POST", "/api/auth/sign-up", body);
export const signIn = (server, body) => server.as().send("POST", "/api/auth/sign-in", body);
export const statusOf = async (client, path = "/api/scenes") =>
  (await client.send("GET", path)).status;
export const someone = () => ({ ...ANN, email: `${crypto.randomUUID()}@example.test` });
