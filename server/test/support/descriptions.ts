/** An OpenAPI 3.1 description with these paths. */
export function describeApi(paths, rest = {}) {
  return { openapi: "3.1.0", info: { title: "Tides", version: "1" }, paths, ...rest };
}

/** Uploads a description, given as bytes, text or an object, and gives the file's id. */
export async function upload(scene, description) {
  return (await scene.client.post(`${scene.path}/files`, description)).id;
}
