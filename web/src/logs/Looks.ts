import type { Schemas } from "../api/types";
import { type Look, parseLine, plain } from "./ansi";
import type { Line } from "./LogSource";

/** The server's outline gives the style at every multiple of this, so each page can be drawn independently. */
export const pageLines = 250;

/** Computes the text style at the start of each log line, even if earlier lines are not loaded. */
export class Looks {
  /** The outline has been read up to this line, a multiple of the page's length. */
  outlined = 0;

  private changes: { line: number; look: Look }[] = [];
  private readonly cache = new WeakMap<Line[], Look[]>();

  constructor(private readonly pages: ReadonlyMap<number, Line[]>) {}

  /** Takes the styles of an outline that starts at `outlined` and covers at least `total` lines. */
  addOutline(styles: Schemas["LogStyle"][], total: number) {
    this.changes = this.changes.filter(({ line }) => line <= this.outlined);
    for (const { line, escapes } of styles) {
      this.changes.push({ line, look: parseLine(escapes, this.changes.at(-1)?.look).end });
    }

    this.outlined = total - (total % pageLines);
    this.forget();
  }

  /** Clears the cache. Call this after loading lines anywhere but at the end. */
  forget() {
    for (const page of this.pages.values()) this.cache.delete(page);
  }

  of(number: number): Look {
    const index = Math.floor(number / pageLines);
    return this.pages.get(index)?.[number % pageLines]?.isCommand ? plain : this.after(index, number % pageLines);
  }

  /** Returns the style after the first `count` lines of a page. */
  private after(index: number, count: number): Look {
    const page = this.pages.get(index) ?? [];
    const looks = this.cache.get(page) ?? [this.startOf(index)];
    this.cache.set(page, looks);
    while (looks.length <= count) {
      const line = page[looks.length - 1];
      const look = (line?.isCommand ? plain : looks.at(-1)) ?? plain;
      looks.push(line?.text.includes("\x1b") ? parseLine(line.text, look).end : look);
    }

    return looks[count] ?? plain;
  }

  private startOf(index: number): Look {
    const first = index * pageLines;
    if (first > this.outlined && this.pages.has(index - 1)) return this.after(index - 1, pageLines);
    return this.changes.findLast(({ line }) => line <= first)?.look ?? plain;
  }
}
