import { defineUnifiedProvider } from "patchbay";
import { assetTypes, browse } from "./assets";
import { S3Client } from "./client";
import { tools } from "./tools";

export default defineUnifiedProvider({
  id: "s3",
  name: "S3",
  icon: "externaldrive.connected.to.line.below",
  color: "569A31",

  logo: { type: "svgLogos", slug: "aws-s3" },
  website: {
    tagline: "Object storage on Amazon S3 and services like it",
    description: "Browse buckets, and let an AI read, write and share their objects.",
    category: "storage",
    useCases: [
      "Ask about a file in a bucket",
      "Save a result",
      "Share an object by a link that expires",
    ],
    public: true,
    docsUrl: "https://docs.aws.amazon.com/s3/",
    notes: [
      "It uses path-style addresses. The field bucket limits an account to that bucket.",
      "The id of a prefix or an object is bucket/key, and search matches how a name begins.",
      "A key with . or .. as a segment cannot be reached, since URLs collapse those.",
      "An account with a session token cannot presign, since the link would contain the token.",
    ],
  },
  auth: { type: "custom", credentialField: "secret_access_key" },
  instructionText: "Enter an access key. For MinIO, R2 and the like, enter the endpoint too.",
  assetTypes,
  // Every endpoint comes from a user.
  trustedOrigins: [],
  createJobClient: async ({ fields }) => new S3Client(fields),
  tools,
  browse,
  keywords: { object: "file blob", "put object": "upload save", presign: "share url" },

  checks: {
    against:
      "`s3rver`. It does not check signatures, so a presigned link is compared with one from Bun's S3 client",
    fields: { bucket: "sample" },
    inputs: {
      s3_get_object: { key: "a.txt" },
      s3_put_object: { key: "a.txt" },
      s3_delete_object: { key: "a.txt" },
      s3_presign_download: { key: "a.txt" },
      s3_presign_upload: { key: "a.txt" },
    },
    skip: { html: { s3_get_object: "an object may be a web page" } },
  },
});
