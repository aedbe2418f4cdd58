import { expect, test } from "bun:test";
import { testWithData } from "../../../test/support/needs";
import { openApi } from "../../../test/support/vendors/formats";
import { testNothingIsLeftOut, useVendor } from "../../../test/support/vendors/vendor";

const API = "https://api.openai.com/v1";

const vendor = useVendor({
  providerId: "openai",
  accountFields: { api_key: "sk-test-key" },
  described: [openApi("openai/openapi.json.gz")],
});

test("the key is checked, and the models that can chat are listed, newest first", async () => {
  const data = ["gpt-old", "text-embedding-3", "gpt-new"].map((id, created) => ({ id, created }));
  vendor.answer({ "GET /v1/models": { object: "list", data } });

  const scene = await vendor.scene();
  const account = (await scene.assets()).find(({ type }) => type === "openai/account");

  expect((await scene.check(account)).health.status).toBe("green");
  expect((await scene.browse("model")).items.map(({ id }) => id)).toEqual(["gpt-new", "gpt-old"]);
  expect(vendor.requests.at(-1)).toMatchObject({
    url: `${API}/models`,
    headers: { authorization: "Bearer sk-test-key" },
  });
});

testWithData("a wrong path or field fails against the description", () => {
  const reply = { data: [{ name: "gpt-new" }] };

  expect(vendor.violations(`GET ${API}/model`).join()).toContain("no such operation");
  expect(vendor.violations(`GET ${API}/models`, { reply }).join()).toContain("name is not");
});

testNothingIsLeftOut(vendor);
