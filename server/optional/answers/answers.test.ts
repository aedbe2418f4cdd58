import { expect, test } from "bun:test";
import { scratchFolder } from "../../test/support/scratch";
import answers from ".";
import { Brand, countBrand } from "./brands";
import { buildSources } from "./sources";

test.each([
  ["**Tides** and _tides_, but not Tidesman or riptides", 2],
  ["Tides Pro is one mention, as is Tides\nPro", 2],
  ["[Tides](https://tides.example/tides) and https://tides.example", 1],
  ["我用Tides看潮汐, but not éTides", 1],
  ["Sea\\_C++ and Neptune’s", 2],
])("%j has %d mentions", (markdown, mentions) => {
  const brand = Brand.parse({ name: "Tides", aliases: ["Tides Pro", "Sea_C++", "Neptune's"] });

  expect(countBrand(brand, [{ engine: "e", markdown, sources: [] }]).mentions).toBe(mentions);
});

test("sources are cleaned and kept once for each key, and only a brand's own domains are its citations", () => {
  const raw = [
    "https://www.tides.example/a#one",
    "https://www.tides.example/a?utm_source=x",
    "https://docs.tides.example/",
    "https://riptides.example/",
    "javascript:void 0",
  ].map((rawHref, n) => ({ rawHref, title: `Title ${n}`, citedText: "" }));

  const sources = buildSources(raw, (url) => url);
  const brand = Brand.parse({ name: "Tides", domains: ["https://www.Tides.example/"] });

  expect([buildSources(raw).length, sources.length]).toEqual([4, 3]);
  expect(countBrand(brand, [{ engine: "e", markdown: "", sources }]).citations).toBe(2);
});

test("a wrong engine gets its file and a fix", async () => {
  const folder = scratchFolder({
    "a.yml": "url: https://a.example\ndisplayName: A\n",
    "b.ts": 'export default { url: "b.example", displayName: "B", extractResponse: "h1" };',
  });
  const { message } = await answers({ read: () => folder }).catch((error) => error);

  expect(message).toContain(
    "a.yml:1: waitForResponse: it is missing. Add it, or give responseSelector.",
  );
  expect(message).toContain("b.ts:1: url: it is not a web address. Begin it with https://.");
  expect(message).toContain("b.ts:1: extractResponse: it is not a function.");
});
