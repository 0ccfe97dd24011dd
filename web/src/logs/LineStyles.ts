import type { Schemas } from "../api/types";
import { parseLine, plain, type TextStyle } from "./ansi";
import type { Line } from "./LogSource";

/** The server's outline gives the style at every multiple of this, so each page can be drawn independently. */
export const pageLines = 250;

/** Computes the text style at the start of each log line, even if earlier lines are not loaded. */
export class LineStyles {
  /** The outline has been read up to this line, a multiple of the page's length. */
  outlined = 0;

  private changes: { line: number; style: TextStyle }[] = [];
  private readonly cache = new WeakMap<Line[], TextStyle[]>();

  constructor(private readonly pages: ReadonlyMap<number, Line[]>) {}

  /** Takes the styles of an outline that starts at `outlined` and covers at least `total` lines. */
  addOutline(styles: Schemas["LogStyle"][], total: number) {
    this.changes = this.changes.filter(({ line }) => line <= this.outlined);
    for (const { line, escapes } of styles) {
      this.changes.push({ line, style: parseLine(escapes, this.changes.at(-1)?.style).end });
    }

    this.outlined = total - (total % pageLines);
    this.forget();
  }

  /** Clears the cache. Call this after loading lines anywhere but at the end. */
  forget() {
    for (const page of this.pages.values()) this.cache.delete(page);
  }

  of(number: number): TextStyle {
    const index = Math.floor(number / pageLines);
    return this.pages.get(index)?.[number % pageLines]?.isCommand ? plain : this.after(index, number % pageLines);
  }

  /** Returns the style after the first `count` lines of a page. */
  private after(index: number, count: number): TextStyle {
    const page = this.pages.get(index) ?? [];
    const styles = this.cache.get(page) ?? [this.startOf(index)];
    this.cache.set(page, styles);
    while (styles.length <= count) {
      const line = page[styles.length - 1];
      const style = (line?.isCommand ? plain : styles.at(-1)) ?? plain;
      styles.push(line?.text.includes("\x1b") ? parseLine(line.text, style).end : style);
    }

    return styles[count] ?? plain;
  }

  private startOf(index: number): TextStyle {
    const first = index * pageLines;
    if (first > this.outlined && this.pages.has(index - 1)) return this.after(index - 1, pageLines);
    return this.changes.findLast(({ line }) => line <= first)?.style ?? plain;
  }
}
