import { expect, test } from "vitest";
import { parseLine, plain, widestLine } from "./ansi";

const shown = (text: string) =>
  parseLine(text)
    .runs.map((run) => run.text)
    .join("");

test("colours and weights apply until they are reset", () => {
  expect(parseLine("a\x1b[1;31mb\x1b[22;104mc\x1b[md").runs).toEqual([
    { text: "a", style: {} },
    { text: "b", style: { bold: true, colour: 1 } },
    { text: "c", style: { bold: false, dim: false, colour: 1, background: 12 } },
    { text: "d", style: {} },
  ]);
});

test.each([
  ["38;5;9", 9],
  ["38;5;208", "rgb(255 135 0)"],
  ["38;5;232", "rgb(8 8 8)"],
  ["38;2;1;0;3;1", "rgb(1 0 3)"],
  ["38:2::1:2:3", "rgb(1 2 3)"],
])("the extended colour %s is %s", (codes, colour) => {
  expect(parseLine(`\x1b[${codes}mx`).end.colour).toBe(colour);
});

test("a style goes on into the next line", () => {
  const { end } = parseLine("\x1b[32mone");
  expect(parseLine("two\x1b[0m", end)).toEqual({ runs: [{ text: "two", style: { colour: 2 } }], end: plain });
});

test.each([
  ["10%\r55%\r100%", "100%"],
  ["downloading\rdone", "doneloading"],
  ["downloading\r\x1b[Kdone", "done"],
  ["downloading\x1b[2K\x1b[1Gdone", "done"],
  ["|\b/\b-", "-"],
  ["a\x1b[2Cb", "a  b"],
  ["🙂🙂\rx", "x🙂"],
])("%j leaves %j", (text, expected) => {
  expect(shown(text)).toBe(expected);
});

test("other sequences vanish, and a hyperlink keeps only its words", () => {
  expect(shown("\x1b[?25l\x1b(B\x1b]8;;javascript:alert(1)\x1b\\words\x1b]8;;\x07\ta\x07\x1b")).toBe("words\ta");
});

test("no line is wider than the limit, wherever the cursor is sent", () => {
  expect(shown("x".repeat(50_000))).toBe(`${"x".repeat(widestLine)}…`);
  expect(shown("\x1b[999999999Gxyz")).toHaveLength(widestLine + 1);
});
