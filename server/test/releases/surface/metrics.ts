import { TOKEN } from "./install";

/** Each metric's type, by its name. */
export type Metrics = Record<string, string>;

export async function readMetrics(url: string): Promise<Metrics> {
  const response = await fetch(`${url}/metrics`, { headers: { authorization: `Bearer ${TOKEN}` } });
  const declarations = (await response.text()).matchAll(/^# TYPE (\w+) (\w+)$/gm);

  return Object.fromEntries(declarations.map(([, name, type]) => [name, type]));
}

export function compareMetrics(released: Metrics, today: Metrics): string[] {
  return Object.entries(released)
    .filter(([name, type]) => today[name] !== type)
    .map(
      ([name, type]) =>
        `the metric ${name} ${today[name] ? `is no longer a ${type}` : "was removed"}`,
    );
}
