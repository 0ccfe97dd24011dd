/** A command's line and its output. The end is the line after its last. */
export interface Section {
  line: number;
  end: number;
}

/** Maps lines to rows when some sections are folded to their first line. */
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

/** Maps rows to pixel offsets when wrapped lines make some rows taller. */
export class Layout {
  readonly height: number;
  private readonly tall: { row: number; extra: number }[];

  /** The heights are by line; a line without one has the usual height. */
  constructor(
    readonly rows: Rows,
    heights: ReadonlyMap<number, number>,
  ) {
    this.tall = [...heights]
      .map(([line, height]) => ({ line, row: rows.rowOf(line), extra: height - rowHeight }))
      .filter(({ line, row }) => rows.lineAt(row) === line)
      .sort((a, b) => a.row - b.row);
    this.height = this.topOf(rows.count);
  }

  topOf(row: number): number {
    return this.tall.reduce((top, each) => (each.row < row ? top + each.extra : top), row * rowHeight);
  }

  rowAt(offset: number): number {
    let rest = offset;
    for (const { row, extra } of this.tall) {
      if (rest < row * rowHeight) break;
      rest = Math.max(rest - extra, row * rowHeight);
    }

    return Math.floor(rest / rowHeight);
  }

  /** Converts an offset in another layout of the same log to an offset in this layout. */
  translate(offset: number, from: Layout): number {
    const old = from.rowAt(offset);
    const row = this.rows.rowOf(from.rows.lineAt(old));
    const within = offset - from.topOf(old);
    return this.topOf(row) + (within < this.topOf(row + 1) - this.topOf(row) ? within : 0);
  }
}

// Browsers cap an element's height, Firefox at 17.9 million pixels. A longer log scrolls faster than its scroll bar.
const maxHeight = 15_000_000;

/** Maps scroll positions to offsets in a log of this height in pixels. */
export function scrolling(whole: number, viewHeight: number) {
  const height = Math.min(whole, maxHeight);
  return { height, scale: whole > height ? (whole - viewHeight) / (height - viewHeight) : 1 };
}
