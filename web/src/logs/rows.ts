/** A command's line and its output. The end is the line after its last. */
export interface Section {
  line: number;
  end: number;
}

/** Tells which line is in which row, when some sections show only their first line. */
export class Rows {
  readonly count: number;

  /** The folded sections must be in the log's order. */
  constructor(
    lines: number,
    private readonly folded: Section[],
  ) {
    this.count = folded.reduce((rows, section) => rows - hiddenBy(section), lines);
  }

  lineAt(row: number): number {
    return this.folded.reduce((line, section) => (section.line < line ? line + hiddenBy(section) : line), row);
  }

  /** A hidden line is in its section's row. */
  rowOf(line: number): number {
    const hiddenBefore = (section: Section) => Math.min(Math.max(line - section.line, 0), hiddenBy(section));
    return this.folded.reduce((row, section) => row - hiddenBefore(section), line);
  }
}

const hiddenBy = (section: Section) => section.end - section.line - 1;

export const rowHeight = 20;

// Browsers cap an element's height, Firefox at 17.9 million pixels. A longer log scrolls faster than its scroll bar.
const tallest = 15_000_000;

/** Relates a scroll position to a place in the log. */
export function scrolling(rows: number, viewHeight: number) {
  const whole = rows * rowHeight;
  const height = Math.min(whole, tallest);
  return { height, scale: whole > height ? (whole - viewHeight) / (height - viewHeight) : 1 };
}
