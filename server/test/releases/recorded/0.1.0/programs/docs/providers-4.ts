import { expect, test } from "bun:test";
import { describeProviderE2E, type Service, useProvider } from "patchbay/test";

const service: Service = ({ path }) => {
  if (path === "/hives") return { hives: [{ id: "h1", label: "Orchard", frames: 10 }] };
  if (path === "/hives/h1") return { hasQueen: false, frames: 10 };
  if (path === "/hives/h1/weight") return { kilograms: 41 };
};

const apiary = useProvider({ providerId: "apiary", service });

test("a hive with no queen is red", async () => {
  const scene = await apiary.scene();
  const { items } = await scene.browse("hive", { search: "orch" });
  const hive = await scene.check(await scene.pin(items[0]));

  expect(hive.health).toEqual({ status: "red", reason: "No queen" });
  expect(apiary.requests[0].query).toEqual({ search: "orch" });
});

describeProviderE2E({
  providerId: "apiary",
  providerName: "Apiary",
  icon: "puzzlepiece.extension",
  service,
  chatTests: [
    { name: "weighs a hive", prompt: "Use apiary_get_weight on h1", expectToolMatch: "apiary", input: { hive: "h1" } },
  ],
});
