/** A HAR file as a browser saves it. Each entry is `{ url, method, headers, body, status, reply, replyHeaders }`. */
export function harOf(...entries) {
  const pairs = (headers = {}) => Object.entries(headers).map(([name, value]) => ({ name, value }));

  const contentOf = (reply) =>
    reply instanceof Uint8Array
      ? { text: Buffer.from(reply).toString("base64"), encoding: "base64" }
      : { text: typeof reply === "string" ? reply : JSON.stringify(reply) };

  return JSON.stringify({
    log: {
      version: "1.2",
      entries: entries.map(
        ({ url, method = "GET", headers, body, status = 200, reply, replyHeaders }) => ({
          request: { method, url, headers: pairs(headers), postData: body && { text: body } },
          response: { status, headers: pairs(replyHeaders), content: contentOf(reply) },
        }),
      ),
    },
  });
}

/** Uploads the file as a person would, and gives the call that imports it. */
export async function importHar({ server }, scene, template, har) {
  const { id } = await server.request("POST", `/api/scenes/${scene.id}/files`, new Blob([har]));

  return scene.call("zkp2p_import_har", { template, file: id });
}

export function transactionsIn({ result, error }) {
  if (error) throw new Error(JSON.stringify(error));

  return JSON.parse(result.content[0].text).transactions;
}
