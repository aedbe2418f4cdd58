import { expect, test } from "bun:test";
import { decodeTextFile, parseJsonc } from "./text-file";

const CLEAN = '{\n"name": "Zoë"\n}';

test.each([
  ["a byte-order mark", Buffer.from(`\uFEFF${CLEAN}`)],
  ["CRLF", Buffer.from(CLEAN.replaceAll("\n", "\r\n"))],
  ["UTF-16LE and a mark", Buffer.from(`\uFEFF${CLEAN}`, "utf16le")],
  ["UTF-16BE and a mark", Buffer.from(`\uFEFF${CLEAN}`, "utf16le").swap16()],
  ["UTF-16LE", Buffer.from(CLEAN, "utf16le")],
  ["UTF-16BE", Buffer.from(CLEAN, "utf16le").swap16()],
])("a file saved with %s reads as a clean one does", (_name, bytes) => {
  expect(decodeTextFile(bytes, "The file")).toBe(CLEAN);
});

test("a legacy code page is named, with the place", () => {
  expect(() => decodeTextFile(Buffer.from(CLEAN, "latin1"), "The file")).toThrow(
    /line 2, column 12.*legacy code page/,
  );
});

test("JSON may have comments and trailing commas, and an error gives the place", () => {
  expect(parseJsonc('{ // a\n"b": "//c", /* d */ }', "The file")).toEqual({ b: "//c" });
  expect(() => parseJsonc('{\n"a": 1\n  "b": 2 }', "The file")).toThrow(
    "The file is not valid JSON (line 3, column 3): comma expected.",
  );
});
