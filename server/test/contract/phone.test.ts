import { expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { startPatchbay } from "../support/patchbay";
import { startGarden } from "../support/sample-providers/garden";
import { CONTRACT } from "./files";
import { useAsAPhoneWould } from "./phone";

test("a client with only the contract connects, browses three levels, pins, edits, acts, sees green turn red, and deletes", async () => {
  using garden = startGarden();
  await using server = await startPatchbay({
    providers: [garden.provider],
    env: { PATCHBAY_BACKGROUND_CHECKS: "true" },
  });
  const description = JSON.parse(readFileSync(join(CONTRACT, "openapi.json"), "utf8"));

  expect(
    await useAsAPhoneWould(description, server.url, server.token, "garden", "garden-key-1"),
  ).toMatchObject({
    trail: ["Roof", "South bed", "Basil"],
    edited: { dryBelow: 0, notes: "Typed" },
    call: "succeeded",
    healths: [
      { status: "green", reason: "Growing" },
      { status: "red", reason: "Dried out" },
    ],
    card: { title: "Basil", subtitle: "Grown by Ann", body: "The soil is 0% wet." },
    removal: { confirm: "Pull this plant up?", consequences: ["It is deleted at Garden too."] },
    left: ["Typed"],
  });

  expect(garden.plants.map(({ label }) => label)).toEqual(["Mint", "Sage"]);
  expect(await server.as().get("/api/openapi.json")).toEqual(description);
});
