import { join } from "node:path";
import { scratchFolder } from "../scratch";

/**
 * A real S3 server holding `{ bucket: { key: content } }`, and the fields of an account for it.
 * Unlike Amazon's, it lists a folder only when an object lies directly in it.
 */
export async function startS3(buckets) {
  const keys = {
    accessKeyId: `KEY${Bun.hash(crypto.randomUUID())}`,
    secretAccessKey: `s3/secret+${crypto.randomUUID()}`,
  };
  const settings = JSON.stringify({
    ...keys,
    directory: scratchFolder(),
    buckets: Object.keys(buckets),
  });

  const script = join(import.meta.dir, "s3-server.cjs");
  const server = Bun.spawn(["node", "--openssl-legacy-provider", script, settings], {
    stdin: "pipe",
  });

  const { value: port } = await server.stdout
    .pipeThrough(new TextDecoderStream())
    .getReader()
    .read();
  const endpoint = `http://127.0.0.1:${port.trim()}`;

  // Bun's own client, so that what the provider does is checked by other code.
  const bucket = (name) =>
    new Bun.S3Client({ ...keys, endpoint, bucket: name, region: "us-east-1" });

  for (const [name, objects] of Object.entries(buckets)) {
    for (const [key, content] of Object.entries(objects)) await bucket(name).write(key, content);
  }

  const stop = async () => {
    server.kill();
    await server.exited;
  };

  return {
    fields: { endpoint, access_key_id: keys.accessKeyId, secret_access_key: keys.secretAccessKey },
    bucket,
    stop,
    [Symbol.asyncDispose]: stop,
  };
}
