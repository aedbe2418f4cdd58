/** S3's XML. */
import { XMLParser } from "fast-xml-parser";
import { type ErrorReading, PatchbayError, type Reply, z } from "patchbay";

export interface S3Bucket {
  name: string;
  createdAt?: string;
}

export interface S3Listing {
  folders: string[];
  objects: { key: string; size: number; modifiedAt?: string }[];
  nextCursor?: string;
}

const LISTS = ["Bucket", "Contents", "CommonPrefixes"];

const BAD_CREDENTIAL = [
  "InvalidAccessKeyId",
  "SignatureDoesNotMatch",
  "ExpiredToken",
  "InvalidToken",
];

const Buckets = z.object({
  ListAllMyBucketsResult: z.object({
    // An element with no children is read as text.
    Buckets: z.union([
      z.object({
        Bucket: z
          .array(z.object({ Name: z.string(), CreationDate: z.string().optional() }))
          .default([]),
      }),
      z.string().transform(() => ({ Bucket: [] })),
    ]),
  }),
});

const Listing = z.object({
  ListBucketResult: z.object({
    Contents: z
      .array(
        z.object({ Key: z.string(), Size: z.coerce.number(), LastModified: z.string().optional() }),
      )
      .default([]),
    CommonPrefixes: z.array(z.object({ Prefix: z.string() })).default([]),
    NextContinuationToken: z.string().optional(),
  }),
});

const Failure = z.object({
  Error: z.object({
    Code: z.string(),
    Message: z.string().default(""),
    Region: z.string().optional(),
  }),
});

/** Values stay exact text: a key may be "007", or end in a space. */
function parseXml<T>(xml: string, schema: z.ZodType<T>): T | undefined {
  const parser = new XMLParser({
    parseTagValue: false,
    trimValues: false,
    htmlEntities: true,
    isArray: (name) => LISTS.includes(name),
  });

  try {
    return schema.safeParse(parser.parse(xml)).data;
  } catch {
    return undefined;
  }
}

function notS3(): never {
  throw new PatchbayError("bad_reply", "The endpoint did not answer as S3 does.", {
    suggestion: "Check that the account's endpoint is the S3 API and not a web console.",
  });
}

export function readBuckets(xml: string): S3Bucket[] {
  const { ListAllMyBucketsResult: result } = parseXml(xml, Buckets) ?? notS3();

  return result.Buckets.Bucket.map(({ Name, CreationDate }) => ({
    name: Name,
    createdAt: CreationDate,
  }));
}

export function readListing(xml: string): S3Listing {
  const { ListBucketResult: result } = parseXml(xml, Listing) ?? notS3();

  return {
    folders: result.CommonPrefixes.map(({ Prefix }) => Prefix),
    objects: result.Contents.map(({ Key, Size, LastModified }) => ({
      key: Key,
      size: Size,
      modifiedAt: LastModified,
    })),
    nextCursor: result.NextContinuationToken || undefined,
  };
}

export function readError({ status, headers, text }: Reply): ErrorReading | undefined {
  if (status < 300) return undefined;

  const error = parseXml(text, Failure)?.Error;
  const region = error?.Region ?? headers.get("x-amz-bucket-region");
  const isElsewhere = region && (status === 301 || error?.Code === "AuthorizationHeaderMalformed");
  const suggestion = isElsewhere
    ? `The bucket is in ${region}. Use an account with that region.`
    : undefined;

  // The answer to HEAD has no body.
  if (!error)
    return {
      message: { 403: "access is denied", 404: "there is no such bucket or object" }[status],
      suggestion,
    };

  const message = `${error.Code}: ${error.Message}`;
  if (BAD_CREDENTIAL.includes(error.Code)) return { code: "credential_rejected", message };

  return {
    code: error.Code === "SlowDown" ? "service_rate_limited" : undefined,
    message,
    suggestion,
  };
}
