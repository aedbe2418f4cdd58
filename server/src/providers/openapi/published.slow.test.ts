import { expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { upload } from "../../../test/support/descriptions";
import { describeWithData, TEST_DATA } from "../../../test/support/needs";
import { usePatchbay } from "../../../test/support/patchbay";
import { startService } from "../../../test/support/service";

// On a busy machine an import takes longer than a start may by default.
const patchbay = usePatchbay({ env: { PATCHBAY_START_TIMEOUT_MS: "60000" } });

async function connected(description, fields, server = patchbay) {
  const scene = await server.newScene();
  const source = fields.spec_url ? {} : { spec_file: await upload(scene, description) };
  const account = await scene.connect("openapi", { name: "Tides", ...source, ...fields });

  return Object.assign(scene, { account });
}

describeWithData("published descriptions", () => {
  const read = (file) => readFileSync(join(TEST_DATA, "specs", file));
  const textOf = (file) => (file.endsWith(".gz") ? gunzipSync(read(file)) : read(file)).toString();

  const files = [...new Bun.Glob("**/*.{json,yaml,yml,gz}").scanSync(join(TEST_DATA, "specs"))]
    .filter((file) => /(^|")(openapi|swagger)"?\s*:\s*["']?[23]/m.test(textOf(file)))
    .sort();

  test("there are some", () => expect(files).not.toEqual([]));

  test.each(files)("at least 99 in 100 operations of %s become tools", async (file) => {
    using api = startService();
    const { paths = {} } = /\.ya?ml/.test(file)
      ? Bun.YAML.parse(textOf(file))
      : JSON.parse(textOf(file));
    const methods = Object.values(paths).flatMap(Object.keys);
    const count = methods.filter((key) =>
      /^(get|put|post|delete|options|head|patch|trace|query)$/.test(key),
    ).length;

    const scene = await connected(read(file), { base_url: api.url });

    // Browsing waits for the import longer than a start does.
    await scene.browse("openapi", { type: "operation" });
    const { items, failures } = await scene.tools();

    if (count === 0) return expect(failures[0].error.message).toContain("no operations");

    expect(items.length + failures.length).toBe(count);
    expect(items.length / count).toBeGreaterThanOrEqual(0.99);
  });
});
