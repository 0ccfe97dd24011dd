import { expect, test } from "vitest";
import { findMatches } from "./matches";

test.each([
  ["İİ Error error", "ERROR", ["Error", "error"]],
  ["🙂 İstanbul", "İst", ["İst"]],
  ["a.b axb (c) [d] \\e", "a.b", ["a.b"]],
  ["a.b axb (c) [d] \\e", "(c) [d] \\", ["(c) [d] \\"]],
  ["a-b/c", "-b/", ["-b/"]],
])("in %j, %j is found where it stands", (line, sought, expected) => {
  expect(findMatches(line, sought).map((range) => line.slice(...range))).toEqual(expected);
});
