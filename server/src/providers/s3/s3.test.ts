import { afterAll, expect, setSystemTime, test } from "bun:test";
import { DOT } from "../../../test/support/images";
import { usePatchbay } from "../../../test/support/patchbay";
import { startS3 } from "../../../test/support/servers/s3";
import { startService } from "../../../test/support/service";
import { S3Client } from "./client";

const PNG = Buffer.from(DOT, "base64");
const ODD_KEY = "odd/a b+c&d<é>%41 (1).txt";
const many = Object.fromEntries(
  Array.from({ length: 205 }, (_, index) => [`n${String(index).padStart(3, "0")}`, "x"]),
);

const s3 = await startS3({
  docs: {
    "007": "agent",
    "empty.txt": "",
    "long.txt": "é会🎉".repeat(10),
    "reports/q1.txt": "Q1",
    "reports/old/q4.txt": "Q4",
    "blob.bin": PNG,
  },
  many,
  scratch: {},
});
afterAll(s3.stop);

const patchbay = usePatchbay();

async function connected(fields) {
  const scene = await patchbay.newScene();

  return Object.assign(scene, { account: await scene.connect("s3", { ...s3.fields, ...fields }) });
}

const idsOf = ({ items }) => items.map(({ id }) => id);

test("browsing goes from buckets through folders to objects", async () => {
  const scene = await connected();

  expect(idsOf(await scene.browse("s3", { type: "bucket" }))).toEqual(["docs", "many", "scratch"]);
  expect(idsOf(await scene.browse("s3", { type: "bucket", search: "MAN" }))).toEqual(["many"]);
  expect(idsOf(await scene.browse("s3", { type: "prefix", parentId: "docs" }))).toEqual([
    "docs/reports/",
  ]);
  expect(idsOf(await scene.browse("s3", { type: "prefix", parentId: "docs/reports/" }))).toEqual([
    "docs/reports/old/",
  ]);
  expect(
    idsOf(await scene.browse("s3", { type: "object", parentId: "docs", search: "0" })),
  ).toEqual(["docs/007"]);

  expect(
    (await scene.browse("s3", { type: "object", parentId: "docs", prefix: "reports/" })).items,
  ).toMatchObject([
    {
      id: "docs/reports/q1.txt",
      type: "s3/object",
      name: "q1.txt",
      metadata: { bucket: "docs", key: "reports/q1.txt", size: 2 },
    },
  ]);
});

test("the buckets are listed", async () => {
  const { buckets } = await (await connected()).result("s3_list_buckets");

  expect(buckets.map(({ name }) => name)).toEqual(["docs", "many", "scratch"]);
});

test("browsing and listing go on by cursor", async () => {
  const scene = await connected();

  const first = await scene.browse("s3", { type: "object", parentId: "many" });
  const second = await scene.browse("s3", {
    type: "object",
    parentId: "many",
    cursor: first.nextCursor,
  });
  expect([...idsOf(first), ...idsOf(second)]).toEqual(
    Object.keys(many).map((key) => `many/${key}`),
  );
  expect(second.nextCursor).toBeUndefined();

  const { nextCursor: cursor } = await scene.result("s3_list_objects", {
    bucket: "many",
    limit: 204,
  });
  expect((await scene.result("s3_list_objects", { bucket: "many", cursor })).objects).toMatchObject(
    [{ key: "n204" }],
  );
});

test("a listing stops at folders, unless it is recursive", async () => {
  const scene = await connected();

  expect((await scene.result("s3_list_buckets")).buckets).toHaveLength(3);
  expect(await scene.result("s3_list_objects", { folder: "docs/reports/" })).toMatchObject({
    folders: ["reports/old/"],
    objects: [{ key: "reports/q1.txt" }],
  });
  expect(
    (await scene.result("s3_list_objects", { bucket: "docs", prefix: "reports/", recursive: true }))
      .objects,
  ).toHaveLength(2);
});

test("an object with an awkward key is written, listed, read and deleted", async () => {
  const scene = await connected();
  const address = { bucket: "scratch", key: ODD_KEY };

  await scene.result("s3_put_object", { ...address, content: "Grüße" });
  expect(await s3.bucket("scratch").file(ODD_KEY).text()).toBe("Grüße");
  expect(
    (await scene.result("s3_list_objects", { bucket: "scratch", prefix: "odd/a b+" })).objects,
  ).toMatchObject([{ key: ODD_KEY, size: 7 }]);
  expect(await scene.result("s3_get_object", address)).toMatchObject({
    text: "Grüße",
    contentType: "text/plain; charset=utf-8",
  });

  await scene.result("s3_delete_object", address);
  expect(await s3.bucket("scratch").exists(ODD_KEY)).toBe(false);
});

test("long text comes in parts that never split a character", async () => {
  const scene = await connected();
  let text = "";

  for (let offset = 0; offset !== undefined; ) {
    const part = await scene.result("s3_get_object", {
      object: "docs/long.txt",
      length: 7,
      offset,
    });
    text += part.text;
    offset = part.nextOffset;
  }

  expect(text).toBe("é会🎉".repeat(10));
  expect(await scene.result("s3_get_object", { object: "docs/empty.txt" })).toMatchObject({
    text: "",
    size: 0,
  });
});

test("a picture comes as an image, and other bytes only when asked for", async () => {
  const scene = await connected();
  const data = PNG.toString("base64");
  await scene.result("s3_put_object", {
    object: "scratch/a.png",
    content: data,
    encoding: "base64",
  });

  expect(
    (await scene.call("s3_get_object", { object: "scratch/a.png", length: 4 })).result.content[1],
  ).toEqual({ type: "image", mimeType: "image/png", data });
  expect((await scene.result("s3_get_object", { object: "docs/blob.bin" })).note).toContain(
    "not UTF-8",
  );
  expect(
    (await scene.result("s3_get_object", { object: "docs/blob.bin", encoding: "base64" })).base64,
  ).toBe(data);
});

test("presigned links upload and download", async () => {
  const scene = await connected();

  const upload = await scene.result("s3_presign_upload", { object: "scratch/linked.txt" });
  await fetch(upload.url, { method: "PUT", body: "by link" });
  const download = await scene.result("s3_presign_download", {
    object: "scratch/linked.txt",
    expiresInSeconds: 60,
  });

  expect(await (await fetch(download.url)).text()).toBe("by link");
  expect(new URL(download.url).searchParams.get("X-Amz-Expires")).toBe("60");
});

// s3rver does not check version 4 signatures, so ours is compared with another implementation's.
test("a signature is the one that Bun's own S3 client makes", async () => {
  const theirs = new URL(s3.bucket("docs").presign(ODD_KEY, { expiresIn: 60 })).searchParams;
  setSystemTime(
    new Date(theirs.get("X-Amz-Date").replace(/(....)(..)(..)T(..)(..)/, "$1-$2-$3T$4:$5:")),
  );

  const ours = await new S3Client(s3.fields)
    .presign("GET", { bucket: "docs", key: ODD_KEY }, 60)
    .finally(() => setSystemTime());

  expect(new URL(ours).searchParams.get("X-Amz-Signature")).toBe(theirs.get("X-Amz-Signature"));
});

test("an account limited to a bucket needs no bucket named, and reaches no other", async () => {
  const scene = await connected({ bucket: "docs" });

  expect(idsOf(await scene.browse("s3", { type: "bucket" }))).toEqual(["docs"]);
  expect((await scene.result("s3_get_object", { key: "007" })).text).toBe("agent");

  for (const input of [{ object: "many/n000" }, { key: "../many/n000" }]) {
    expect((await scene.call("s3_get_object", input)).error.code).toBe("invalid_input");
  }
});

test("deleting a pinned object deletes it at the service, and unpinning does not", async () => {
  const scene = await connected();
  await s3.bucket("scratch").write("pinned.txt", "x");
  const pin = () => scene.pin("s3", "object", { id: "scratch/pinned.txt", name: "pinned.txt" });

  await patchbay.ok("DELETE", `${scene.path}/assets/${(await pin()).id}`);
  expect(await s3.bucket("scratch").exists("pinned.txt")).toBe(true);

  await scene.crud("s3", { action: "delete", type: "object", assetId: (await pin()).id });
  expect(await s3.bucket("scratch").exists("pinned.txt")).toBe(false);
});

test("a missing object, a wrong key and a wrong endpoint each say so", async () => {
  using webConsole = startService(() => new Response("<html><body>Console</body></html>"));
  const [good, wrongKey, wrongEndpoint] = await Promise.all(
    [{}, { access_key_id: "NOBODY" }, { endpoint: webConsole.url }].map(connected),
  );

  expect((await good.call("s3_get_object", { object: "docs/none" })).error.code).toBe(
    "service_not_found",
  );
  expect((await wrongKey.call("s3_list_buckets")).error.code).toBe("credential_rejected");
  expect((await wrongEndpoint.call("s3_list_buckets")).error.message).toBe(
    "The endpoint did not answer as S3 does.",
  );

  expect((await patchbay.get(`/api/assets/${good.account.id}`)).health.status).toBe("green");
  expect((await patchbay.get(`/api/assets/${wrongKey.account.id}`)).health).toMatchObject({
    status: "red",
    reason: expect.stringContaining("InvalidAccessKeyId"),
  });
});
