import { Http, z } from "patchbay";

const Page = z.object({
  rooms: z.array(z.object({ name: z.string() })),
  cursor: z.string().nullish(),
});
const Refusal = z.object({ ok: z.literal(false), reason: z.string() });

export async function roomNames(token: string): Promise<string[]> {
  const http = new Http({
    service: "Rooms",
    baseUrl: "https://api.rooms.example",
    authorize: ({ headers }) => headers.set("authorization", `Token ${token}`),

    // This service reports failures inside a 200.
    readError({ json }) {
      const refusal = Refusal.safeParse(json).data;

      return refusal && { message: refusal.reason };
    },
  });

  const pages = http.pages("/rooms", { schema: Page, next: ({ cursor }) => cursor && { cursor } });

  return (await Array.fromAsync(pages)).flatMap(({ rooms }) => rooms.map(({ name }) => name));
}
