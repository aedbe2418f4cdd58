import type { Plan } from "./provider-source";

/** The text of a new provider's test. */
export function testSource({ id, name, auth }: Plan): string {
  const hasKey = auth !== "none";
  const names = `${hasKey ? "DUMMY_KEY, " : ""}describeProviderE2E, type Service, useProvider`;
  const header = hasKey ? `, headers: { authorization: \`Bearer \${DUMMY_KEY}\` }` : "";

  return `import { expect, test } from "bun:test";
import { ${names} } from "patchbay/test";

const PUMP = { id: "w1", name: "Pump", status: "down" };

// Stands in for the service: every request that the provider makes comes here, whatever its host.
const service: Service = ({ method, path }) => {
  if (path === "/widgets/w1") return PUMP;
  if (path === "/widgets") return method === "POST" ? PUMP : { widgets: [PUMP] };
};

const tested = useProvider({ providerId: "${id}", service });

test("a widget is made with its name", async () => {
  const scene = await tested.scene();

  expect(await scene.result("${id}_create_widget", { name: "Pump" })).toEqual(PUMP);
  expect(tested.requests).toMatchObject([
    { method: "POST", json: { name: "Pump" }${header} },
  ]);
});

test("a widget that is browsed and pinned has health, and can be named in a call", async () => {
  const scene = await tested.scene();

  const { items } = await scene.browse("widget");
  const pinned = await scene.pin(items[0]);

  expect((await scene.check(pinned)).health).toEqual({ status: "red", reason: "Down" });
  expect(await scene.result("${id}_get_widget", { widget: "Pump" })).toEqual(PUMP);
});

describeProviderE2E({
  providerId: "${id}",
  providerName: "${name}",
  icon: "cube",
  service,
  chatTests: [
    {
      name: "a model reads a widget",
      prompt: "Use ${id}_get_widget to tell me how the widget w1 is",
      expectToolMatch: "${id}_get_widget",
      expectResultMatch: "down",
    },
  ],
});
`;
}
