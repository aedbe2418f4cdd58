/** "patchbay/s3": a client for S3-compatible storage. */

export { type ObjectAddress, S3Client } from "../providers/s3/client";
