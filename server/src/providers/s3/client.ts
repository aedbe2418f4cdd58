import { AwsV4Signer } from "aws4fetch";
import { type Asset, Http, type OutgoingRequest, PatchbayError, z } from "patchbay";
import { buildUrl, type PathParams } from "patchbay/http";
import { readBuckets, readError, readListing, type S3Bucket, type S3Listing } from "./replies";

const Settings = z.object({
  endpoint: z.string().optional(),
  region: z.string().default("us-east-1"),
  bucket: z.string().optional(),
  access_key_id: z.string(),
  secret_access_key: z.string(),
  session_token: z.string().optional(),
});

/** Identifies one object. */
export interface ObjectAddress extends PathParams {
  bucket: string;
  key: string;
}

export interface ListOptions {
  prefix?: string;
  /** Lists every subfolder too. By default a listing stops at the next slash. */
  recursive?: boolean;
  limit?: number;
  cursor?: string;
}

export interface ObjectPart {
  bytes: Uint8Array;
  contentType: string;
  /** The size of the whole object. */
  size: number;
}

const OBJECT_PATH = "/{bucket}/{+key}";

/** S3 with path-style addresses, which every compatible service takes. */
export class S3Client {
  private readonly settings: z.output<typeof Settings>;
  private readonly endpoint: string;
  private readonly http: Http;

  constructor(fields: Asset["fields"]) {
    this.settings = Settings.parse(fields);
    this.endpoint = this.settings.endpoint ?? awsEndpoint(this.settings.region);
    this.http = new Http({
      service: "S3",
      baseUrl: this.endpoint,
      // The length of a compressed reply would not be the object's.
      headers: { "accept-encoding": "identity" },
      authorize: (request) => this.sign(request),
      readError,
    });
  }

  /** The one bucket that this account is limited to, if it is. */
  get bucket(): string | undefined {
    return this.settings.bucket;
  }

  async listBuckets(): Promise<S3Bucket[]> {
    // A key made for one bucket is seldom allowed to list them all.
    if (this.bucket) return [{ name: this.bucket }];

    return readBuckets(await (await this.http.request("GET", "/")).text());
  }

  async list(
    bucket: string,
    { prefix, recursive, limit, cursor }: ListOptions = {},
  ): Promise<S3Listing> {
    const response = await this.http.request("GET", "/{bucket}", {
      params: this.allowed({ bucket }),
      query: {
        "list-type": 2,
        prefix: prefix || undefined,
        delimiter: recursive ? undefined : "/",
        "max-keys": limit,
        "continuation-token": cursor,
      },
    });

    return readListing(await response.text());
  }

  async read(address: ObjectAddress, offset: number, length: number): Promise<ObjectPart> {
    const params = this.allowed(address);
    const { headers } = await this.http.request("HEAD", OBJECT_PATH, { params });

    const size = Number(headers.get("content-length"));
    const contentType = headers.get("content-type") ?? "application/octet-stream";
    const end = Math.min(size, offset + length);
    if (offset >= end) return { bytes: new Uint8Array(), contentType, size };

    const response = await this.http.request("GET", OBJECT_PATH, {
      params,
      headers: { range: `bytes=${offset}-${end - 1}` },
    });
    const bytes = await response.bytes();

    return {
      bytes: response.status === 206 ? bytes : bytes.subarray(offset, end),
      contentType,
      size,
    };
  }

  async write(
    address: ObjectAddress,
    body: Uint8Array<ArrayBuffer>,
    contentType: string,
  ): Promise<void> {
    await this.http.put(OBJECT_PATH, {
      params: this.allowed(address),
      body,
      headers: { "content-type": contentType },
    });
  }

  async delete(address: ObjectAddress): Promise<void> {
    await this.http.delete(OBJECT_PATH, { params: this.allowed(address) });
  }

  /** A link that works without credentials. Nothing is sent to make it. */
  async presign(method: "GET" | "PUT", address: ObjectAddress, seconds: number): Promise<string> {
    if (this.settings.session_token) {
      throw new PatchbayError(
        "service_refused",
        "A link would contain this account's session token, which is a secret.",
        {
          suggestion: "Use an account with a long-lived key.",
        },
      );
    }

    const url = buildUrl(this.endpoint, OBJECT_PATH, this.allowed(address), {
      "X-Amz-Expires": seconds,
    });
    const signed = await this.signer({ method, url, headers: new Headers() }, true).sign();

    return signed.url.href;
  }

  private allowed<T extends { bucket: string }>(params: T): T {
    if (!this.bucket || params.bucket === this.bucket) return params;

    throw new PatchbayError(
      "invalid_input",
      `This account is limited to the bucket "${this.bucket}".`,
      { field: "bucket" },
    );
  }

  private async sign(request: OutgoingRequest): Promise<void> {
    // Some servers take a plus in the query for a plus, and the signature would not match.
    request.url.search = request.url.search.replaceAll("+", "%20");
    request.headers = (await this.signer(request, false).sign()).headers;
  }

  private signer({ method, url, headers }: OutgoingRequest, signQuery: boolean): AwsV4Signer {
    const {
      access_key_id: accessKeyId,
      secret_access_key: secretAccessKey,
      session_token: sessionToken,
      region,
    } = this.settings;

    return new AwsV4Signer({
      method,
      url: url.href,
      headers,
      signQuery,
      service: "s3",
      region,
      accessKeyId,
      secretAccessKey,
      sessionToken,
    });
  }
}

/** The region becomes part of a host name, so it must not be able to name another host. */
function awsEndpoint(region: string): string {
  if (/^[a-z0-9-]+$/.test(region)) return `https://s3.${region}.amazonaws.com`;

  throw new PatchbayError(
    "service_refused",
    `"${region}" is not an AWS region, such as eu-west-1.`,
  );
}
