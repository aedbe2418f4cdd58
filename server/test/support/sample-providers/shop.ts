import { scratchFolder } from "../scratch";
import { startService } from "../service";

const PROVIDER = `
  import { apiKeyProvider, z } from "patchbay";

  const input = z.object({ ref: z.string() });

  export default apiKeyProvider({
    id: "shop", name: "Shop", baseUrl: "https://shop.example",
    tools: (tool) => [
      tool({ name: "shop_read", description: "Reads.", input, readOnly: true, run: (query, { http }) => http.get("/stock", { query }) }),
      tool({ name: "shop_write", description: "Writes.", input, run: (query, { http }) => http.post("/orders", { query }) }),
      tool({ name: "shop_refund", description: "Asks first.", input, requiresApproval: true, run: (query, { http }) => http.post("/refunds", { query }) }),
    ],
  });`;

/** A service whose every request carries a `ref`, and the settings that give a server process its provider. */
export function startShop(handle = ({ query }) => query) {
  const shop = startService(handle);

  return Object.assign(shop, {
    env: {
      PATCHBAY_PROVIDERS: scratchFolder({ "shop.ts": PROVIDER }),
      PATCHBAY_SHOP_BASE_URL: shop.url,
    },
    timesAsked: (ref) => shop.requests.filter(({ query }) => query.ref === ref).length,
  });
}
