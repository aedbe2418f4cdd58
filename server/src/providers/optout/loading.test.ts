import { expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { scratchFolder } from "../../../test/support/scratch";
import { loadDefinitions } from "../../lib/definitions/load";
import { Broker } from "./broker";
import { checkBroker } from "./checklist";
import { standing } from "./submissions";

const TEXT = readFileSync(
  `${import.meta.dir}/../../../examples/optout/definitions/lantern.yml`,
  "utf8",
);

async function load(content) {
  const folder = scratchFolder({ "lantern.yml": content });
  const kind = {
    variable: "DIR",
    noun: "broker",
    extensions: [".yml"],
    schema: Broker,
    check: checkBroker,
  };

  return (await loadDefinitions({ read: () => folder, note() {} }, kind)).get("lantern");
}

test("a broker loads alike however it was saved, and a wrong one gets file, line and mend", async () => {
  for (const saved of [
    `\uFEFF${TEXT}`,
    TEXT.replaceAll("\n", "\r\n"),
    Buffer.from(`\uFEFF${TEXT}`, "utf16le"),
  ])
    expect(await load(saved)).toEqual(await load(TEXT));

  await expect(load(TEXT.replace("name_slug", "nick"))).rejects.toThrow(
    /lantern.yml:\d+: scan: \{nick\} is not known here. Use one of/,
  );
});

test.each([
  ["sent", 44, "green"],
  ["sent", 46, "red"],
  ["confirmed", 59, "green"],
  ["confirmed", 61, "yellow"],
])("%s for %d days is %s", (status, days, health) => {
  const changedAt = new Date(Date.now() - days * 86_400_000).toISOString();

  expect(standing({ status, changedAt, responseDays: 45, reAddDays: 60 }).health).toBe(health);
});
