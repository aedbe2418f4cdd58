import { expect, test } from "bun:test";
import { pageOfCursor } from "./numbered-pages";

test("a cursor is a page's number, and no cursor is the first page", () => {
  expect([pageOfCursor(undefined), pageOfCursor("12")]).toEqual([1, 12]);
});

test.each(["next", "0", "-1", "1.5", "1e9"])("the cursor %s is refused", (cursor) => {
  expect(() => pageOfCursor(cursor)).toThrow("not the nextCursor");
});
