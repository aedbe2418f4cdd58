import {
  type Asset,
  type AssetTypeDefinition,
  accountHealthy,
  type BrowsableItem,
  type Browse,
  type BrowseParams,
  type BrowseResult,
  browseAccounts,
  defineAssetType,
  type Health,
} from "patchbay";
import { type ObjectAddress, S3Client } from "./client";

const PAGE_SIZE = 200;

/** Folders and objects have the id `bucket/key`. A folder's key ends in a slash. */
export function splitId(id: string): ObjectAddress {
  const [bucket, ...rest] = id.split("/");

  return { bucket, key: rest.join("/") };
}

async function checkAccount({ account }: { account: Asset }): Promise<Health> {
  const client = new S3Client(account.fields);
  await (client.bucket ? client.list(client.bucket, { limit: 1 }) : client.listBuckets());

  return accountHealthy();
}

export const assetTypes: AssetTypeDefinition[] = [
  defineAssetType({
    id: "account",
    name: "S3 Account",
    namePlural: "S3 Accounts",
    icon: "person.badge.key.fill",
    scope: "org",
    crud: {
      create: {
        method: "form",
        buttonLabel: "Add Account",
        fields: [
          { id: "access_key_id", label: "Access Key ID", type: { kind: "text" }, required: true },
          {
            id: "secret_access_key",
            label: "Secret Access Key",
            type: { kind: "secret" },
            required: true,
          },
          {
            id: "endpoint",
            label: "Endpoint",
            description: "Leave it empty for Amazon S3",
            type: { kind: "url" },
          },
          { id: "region", label: "Region", type: { kind: "text" }, default: "us-east-1" },
          {
            id: "bucket",
            label: "Bucket",
            description: "Limits the account to this bucket",
            type: { kind: "text" },
          },
          {
            id: "session_token",
            label: "Session Token",
            description: "For temporary credentials",
            type: { kind: "secret" },
          },
          { id: "name", label: "Display Name", type: { kind: "text" } },
        ],
      },
      edit: true,
      delete: { confirm: "Remove this S3 account? Nothing is deleted from its buckets." },
    },
    widget: { check: checkAccount },
  }),

  defineAssetType({
    id: "bucket",
    name: "Bucket",
    namePlural: "Buckets",
    icon: "externaldrive",
    parent: "account",
  }),

  defineAssetType({
    id: "prefix",
    name: "Folder",
    namePlural: "Folders",
    icon: "folder",
    parent: "bucket",
    alsoUnder: ["prefix"],
    hasSearch: true,
  }),

  defineAssetType({
    id: "object",
    name: "Object",
    namePlural: "Objects",
    icon: "doc",
    parent: "bucket",
    alsoUnder: ["prefix"],
    hasSearch: true,
    fields: [
      { key: "size", label: "Bytes", type: "number" },
      { key: "modifiedAt", label: "Modified", type: "date" },
    ],
    contentTool: "s3_get_object",
    crud: { delete: { confirm: "Delete this object from its bucket?", tool: "s3_delete_object" } },
  }),
];

export const browse: Browse = async (params, { account }) => {
  if (params.type === "account" || !account) return browseAccounts(params.sceneId, "s3");

  const client = new S3Client(account.fields);
  if (params.type !== "bucket") return browseFolder(client, params);

  const buckets = await client.listBuckets();

  return {
    items: buckets.map(({ name, createdAt }) => ({ id: name, name, metadata: { createdAt } })),
  };
};

/** S3 can search only by how a key begins, so that is what `search` means here. */
async function browseFolder(
  client: S3Client,
  { type, parentId = client.bucket, search = "", cursor, extra }: BrowseParams,
): Promise<BrowseResult> {
  if (!parentId) return { items: [], message: "Open a bucket first." };

  const { bucket, key } = splitId(parentId);
  const folder = key + (extra?.prefix ?? "");
  const { folders, objects, nextCursor } = await client.list(bucket, {
    prefix: folder + search,
    limit: PAGE_SIZE,
    cursor,
  });

  const item = (path: string, metadata: object = {}): BrowsableItem => ({
    id: `${bucket}/${path}`,
    name: path.replace(/\/$/, "").split("/").at(-1) || "/",
    parentId,
    metadata: { bucket, key: path, ...metadata },
  });

  const items =
    type === "prefix"
      ? folders.map((path) => item(path))
      : // Consoles mark an empty folder with an object of the folder's own name.
        objects
          .filter(({ key }) => !key.endsWith("/"))
          .map(({ key, ...facts }) => item(key, facts));

  return { items, nextCursor };
}
