// Runs s3rver under Node: it needs Node's sorted directory listings, and the DES cipher.
const S3rver = require("s3rver");
const AWSAccount = require("s3rver/lib/models/account");

const { accessKeyId, secretAccessKey, directory, buckets } = JSON.parse(process.argv[2]);
AWSAccount.DUMMY_ACCOUNT.createKeyPair(accessKeyId, secretAccessKey);

const configureBuckets = buckets.map((name) => ({ name }));
const server = new S3rver({
  address: "127.0.0.1",
  port: 0,
  silent: true,
  directory,
  configureBuckets,
});

server.run().then(({ port }) => console.log(port));

// The tests hold this pipe, so it closes however they end.
process.stdin.on("end", () => process.exit()).resume();
