import { expect, test } from "vitest";
import { Layout, Rows, rowHeight, scrolling } from "./rows";

test("folded sections keep only their first line", () => {
  const rows = new Rows(12, [
    { line: 0, end: 3 },
    { line: 5, end: 6 },
    { line: 6, end: 10 },
  ]);
  const lines = Array.from({ length: rows.count }, (_, row) => rows.lineAt(row));
  expect(lines).toEqual([0, 3, 4, 5, 6, 10, 11]);
  expect(lines.map((line) => rows.rowOf(line))).toEqual([0, 1, 2, 3, 4, 5, 6]);
  expect([2, 9].map((line) => rows.rowOf(line))).toEqual([0, 4]);
});

test("a wrapped line pushes the later rows down, unless it is folded away", () => {
  const heights = new Map([
    [1, 60],
    [4, 100],
  ]);
  const layout = new Layout(new Rows(7, [{ line: 3, end: 5 }]), heights);
  expect([0, 1, 2, 3, 4].map((row) => layout.topOf(row))).toEqual([0, 20, 80, 100, 120]);
  expect([19, 20, 79, 80, 159].map((offset) => layout.rowAt(offset))).toEqual([0, 1, 1, 2, 5]);
  expect(layout.height).toBe(160);
  expect(layout.translate(105, new Layout(new Rows(7, []), new Map()))).toBe(125);
});

test("the end of the scroll bar is the end of the log, however long", () => {
  const { height, scale } = scrolling(5_000_000 * rowHeight, 600);
  expect(height).toBeLessThan(17_000_000);
  expect((height - 600) * scale + 600).toBeCloseTo(5_000_000 * rowHeight);
  expect(scrolling(2000, 600)).toEqual({ height: 2000, scale: 1 });
});
