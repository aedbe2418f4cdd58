import { afterAll, expect, test } from "bun:test";
import sharp from "sharp";
import { startPatchbay, usePatchbay } from "../support/patchbay";
import { testProvider } from "../support/providers";
import { describeWithRedis, startRedis } from "../support/servers/redis";
import { startService } from "../support/service";
import { never } from "../support/wait";

const RED = { width: 40, height: 20, channels: 3, background: "#ff0000" };
const svg = (size, inside) =>
  `<svg xmlns="http://www.w3.org/2000/svg" width="${size}" height="${size}">${inside}</svg>`;

const GOOD = {
  jpeg: () => sharp({ create: RED }).jpeg({ quality: 100 }).toBuffer(),
  vector: () => svg(10, '<rect width="10" height="10" fill="#ff0000"/>'),
};

const BAD = {
  page: () => "<html>Sign in</html>",
  cut: async () => (await sharp({ create: RED }).png().toBuffer()).subarray(0, 60),
  endless: () =>
    new ReadableStream({ pull: (controller) => controller.enqueue(new Uint8Array(65_536)) }),
  vast: () =>
    sharp({ create: { ...RED, width: 6_000, height: 6_000 } })
      .png()
      .toBuffer(),
  vastvector: () => svg(100_000, '<rect width="9" height="9"/>'),
  silent: never,
};

const host = startService(async ({ path }) => {
  const make = path.startsWith("/brand.example/") ? GOOD.jpeg : { ...GOOD, ...BAD }[path.slice(1)];

  return make
    ? new Response(await make(), { headers: { "content-type": "image/png" } })
    : new Response("", { status: 404 });
});
afterAll(host.stop);

const withLogo = (id, logo) => testProvider(id, { name: "Élan", color: "0000ff", logo });

const options = {
  providers: [
    ...[...Object.keys({ ...GOOD, ...BAD }), "missing"].map((id) =>
      withLogo(id, { type: "url", url: `${host.url}/${id}` }),
    ),
    withLogo("brand", { type: "brandfetch", domain: "brand.example" }),
    withLogo("icon", { type: "simpleIcons", slug: "git" }),
    withLogo("noicon", { type: "simpleIcons", slug: "../no-such-icon" }),
    withLogo("none"),
  ],
  env: {
    PATCHBAY_FETCH_LOGOS: "true",
    PATCHBAY_BRANDFETCH_CLIENT_ID: "client-1",
    PATCHBAY_BRANDFETCH_BASE_URL: host.url,
    PATCHBAY_START_TIMEOUT_MS: "1500",
  },
};

const patchbay = usePatchbay(options);

const logoOf = (id, query = "", { url } = patchbay, headers = {}) =>
  fetch(`${url}/api/providers/${id}/logo${query}`, { headers });
const bytesOf = async (...request) => (await logoOf(...request)).bytes();
const fetchesOf = (path) => host.requests.filter((request) => request.path === path).length;

async function pixelAt(png, left, top) {
  return [
    ...(await sharp(png)
      .ensureAlpha()
      .extract({ left, top, width: 1, height: 1 })
      .raw()
      .toBuffer()),
  ].map((value) => Math.round(value / 255));
}

test.each(["jpeg", "vector", "brand"])(
  "the logo of %s is a square PNG of the asked size, for anyone",
  async (id) => {
    const response = await logoOf(id, "?size=64");
    const png = await response.bytes();

    expect(response.headers.get("content-type")).toBe("image/png");
    expect(await sharp(png).metadata()).toMatchObject({ format: "png", width: 64, height: 64 });
    expect(await pixelAt(png, 32, 32)).toEqual([1, 0, 0, 1]);
  },
);

test("a wide logo is padded and not stretched, and Brandfetch is sent the client id", async () => {
  expect((await pixelAt(await bytesOf("brand"), 64, 4))[3]).toBe(0);
  expect(host.requests.find(({ path }) => path.startsWith("/brand.example/")).query).toEqual({
    c: "client-1",
  });
});

test("a Simple Icon and a monogram are drawn with no network and no font", async () => {
  const before = host.requests.length;
  const [icon, monogram] = [await bytesOf("icon", "?size=240"), await bytesOf("none", "?size=240")];

  expect(icon).not.toEqual(monogram);
  expect(await pixelAt(icon, 120, 10)).toEqual([0, 0, 1, 1]);

  // The three bars of the E, and the gap between two of them.
  for (const top of [66, 120, 174]) expect(await pixelAt(monogram, 120, top)).toEqual([1, 1, 1, 1]);
  expect([await pixelAt(monogram, 120, 93), host.requests.length]).toEqual([[0, 0, 1, 1], before]);
});

test.each([...Object.keys(BAD), "missing", "noicon"])(
  "the %s logo gives way to the monogram, and is not asked for again at once",
  async (id) => {
    expect(await bytesOf(id)).toEqual(await bytesOf("none"));
    await bytesOf(id, "?size=32");

    expect(fetchesOf(`/${id}`)).toBe(id === "noicon" ? 0 : 1);
  },
);

test("an ETag saves the download, and a size out of range is refused", async () => {
  const etag = (await logoOf("icon")).headers.get("etag");
  const statusWith = async (query) =>
    (await logoOf("icon", query, patchbay, { "if-none-match": `W/${etag}` })).status;

  expect([
    await statusWith(""),
    await statusWith("?size=64"),
    await statusWith("?size=100000"),
  ]).toEqual([304, 200, 400]);
});

describeWithRedis("with Redis", () => {
  test("one server's fetch serves the other, and logos still come when it is away", async () => {
    await using redis = await startRedis();
    const shared = { ...options, env: { ...options.env, REDIS_URL: redis.url } };
    await using one = await startPatchbay(shared);
    await using two = await startPatchbay(shared);
    const before = fetchesOf("/jpeg");

    const [first] = await Promise.all([1, 2, 3].map(() => bytesOf("jpeg", "", one)));
    expect([await bytesOf("jpeg", "", two), fetchesOf("/jpeg") - before]).toEqual([first, 1]);

    await redis.stop();
    expect((await logoOf("vector", "", two)).status).toBe(200);
  });
});
