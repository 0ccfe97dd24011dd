import { expect, test } from "vitest";
import { findLinks } from "./links";
import { duration, relative } from "./time";
import { sentence, shellWord, size } from "./words";

test("only http(s) addresses become links, without the sentence's punctuation", () => {
  const text = "see (https://a.example/x?y=1). javascript:alert(1) ftp://b http://[bad";
  const pieces = findLinks(text);
  expect(pieces.filter((piece) => piece.isLink).map((piece) => piece.text)).toEqual(["https://a.example/x?y=1"]);
  expect(pieces.map((piece) => piece.text).join("")).toBe(text);
});

test("durations never round up into the next unit", () => {
  const shown = [-5, 999, 9999, 59_999, 65_000, 3_599_999, 4_800_000].map(duration);
  expect(shown).toEqual(["0ms", "999ms", "9.9s", "59s", "1m 05s", "59m 59s", "1h 20m"]);
});

test("times are told from now, in both directions", () => {
  expect([0, -7200, 180].map((seconds) => relative(seconds, 0))).toEqual(["just now", "2 hr. ago", "in 3 min."]);
});

test("a time ahead reads as it was chosen", () => {
  const shown = [1, 7, 30, 90, 365].map((days) => relative(days * 86400, 5000));
  expect(shown).toEqual(["in 1 day", "in 7 days", "in 30 days", "in 90 days", "in 1 yr."]);
});

test("a message is capitalised unless it may begin with a name", () => {
  expect(["there is no user", "ada is a member"].map(sentence)).toEqual(["There is no user", "ada is a member"]);
});

test("sizes take the unit that fits", () => {
  expect([0, 999, 1500, 2e9].map(size)).toEqual(["0 B", "999 B", "1.5 kB", "2.0 GB"]);
});

test("a name stays one word in a command", () => {
  expect(["refs/heads/main", "a'; $(b)"].map(shellWord)).toEqual(["refs/heads/main", "'a'\\''; $(b)'"]);
});
