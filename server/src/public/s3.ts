/** "patchbay/s3": a client for S3-compatible storage. */

export { type ObjectAddress, S3Client } from "../lib/s3/client";
