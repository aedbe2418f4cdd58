import { expect, test } from "bun:test";
import { SingleFlight } from "./single-flight";

test("concurrent callers share one run per key, and a later caller starts another", async () => {
  const flight = new SingleFlight();
  let runs = 0;
  const run = (key) => flight.run(key, async () => ++runs);

  expect(await Promise.all([run("a"), run("a"), run("b")])).toEqual([1, 1, 2]);
  expect(await run("a")).toBe(3);
});

test("a failure reaches every caller and is not remembered", async () => {
  const flight = new SingleFlight();
  const fail = () =>
    flight.run("a", () => {
      throw new Error("no");
    });

  const outcomes = await Promise.allSettled([fail(), fail()]);

  expect(outcomes.map(({ reason }) => reason.message)).toEqual(["no", "no"]);
  expect(await flight.run("a", async () => "yes")).toBe("yes");
});
