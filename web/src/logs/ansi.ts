/** One of the 16 named colours, which the theme decides; or a CSS colour. */
export type Colour = number | string;

export interface TextStyle {
  colour?: Colour;
  background?: Colour;
  bold?: boolean;
  dim?: boolean;
  italic?: boolean;
  underline?: boolean;
  inverse?: boolean;
  strike?: boolean;
}

export interface Run {
  text: string;
  style: TextStyle;
}

export const plain: TextStyle = {};

// A control sequence, a string such as a title or a hyperlink, another escape, or a control character but a tab.
const controls =
  // biome-ignore lint/suspicious/noControlCharactersInRegex: they are what it is about
  /\x1b\[([0-?]*)[ -/]*([@-~])|\x1b[\]P^_][^\x07\x1b]*(?:\x07|\x1b\\)?|\x1b[ -/]*[0-~]?|[\x00-\x08\x0a-\x1f\x7f]/g;

/** Returns what a terminal would show for one line, and the style in effect for the next line. */
export function parseLine(text: string, start: TextStyle = plain): { runs: Run[]; end: TextStyle } {
  const row = new Row();
  let style = start;
  let at = 0;
  for (const match of text.matchAll(controls)) {
    const [whole, parameters = "", command] = match;
    row.write(text.slice(at, match.index), style);
    at = match.index + whole.length;
    if (command === "m") style = restyle(style, parameters);
    else if (command === "K") row.erase(Number(parameters));
    else if (command === "G") row.moveTo((Number(parameters) || 1) - 1);
    else if (command === "C") row.moveTo(row.column + (Number(parameters) || 1));
    else if (command === "D") row.moveTo(row.column - (Number(parameters) || 1));
    else if (whole === "\r") row.moveTo(0);
    else if (whole === "\b") row.moveTo(row.column - 1);
  }

  row.write(text.slice(at), style);
  return { runs: row.runs(), end: style };
}

export const textOf = (runs: Run[]) => runs.map((run) => run.text).join("");

export const widestLine = 10_000;

/** The cells of a line, which later text may write over. */
class Row {
  column = 0;
  private characters: string[] = [];
  private styles: TextStyle[] = [];

  moveTo(column: number) {
    this.column = Math.min(Math.max(column, 0), widestLine);
  }

  write(text: string, style: TextStyle) {
    for (const character of text) {
      if (this.column > widestLine) return;
      this.characters[this.column] = this.column === widestLine ? "…" : character;
      this.styles[this.column++] = style;
    }
  }

  erase(mode: number) {
    if (mode === 1) {
      this.characters.fill(" ", 0, this.column + 1);
      this.styles.fill(plain, 0, this.column + 1);
    } else {
      this.characters.splice(mode === 0 ? this.column : 0);
      this.styles.length = this.characters.length;
    }
  }

  runs(): Run[] {
    const runs: Run[] = [];
    for (const [column, text = " "] of this.characters.entries()) {
      const style = this.styles[column] ?? plain;
      const last = runs.at(-1);
      if (last?.style === style) last.text += text;
      else runs.push({ text, style });
    }

    return runs;
  }
}

const switches: Record<number, TextStyle> = {
  1: { bold: true },
  2: { dim: true },
  3: { italic: true },
  4: { underline: true },
  7: { inverse: true },
  9: { strike: true },
  22: { bold: false, dim: false },
  23: { italic: false },
  24: { underline: false },
  27: { inverse: false },
  29: { strike: false },
  39: { colour: undefined },
  49: { background: undefined },
};

function restyle(before: TextStyle, parameters: string): TextStyle {
  const codes = parameters.replaceAll("::", ":").split(/[;:]/).map(Number);
  let style = before;
  for (let code = codes.shift(); code !== undefined; code = codes.shift()) {
    style = code === 0 ? plain : { ...style, ...changeOf(code, codes) };
  }

  return style;
}

function changeOf(code: number, rest: number[]): TextStyle | undefined {
  if (code === 38) return { colour: takeColour(rest) };
  if (code === 48) return { background: takeColour(rest) };
  if (code >= 30 && code <= 37) return { colour: code - 30 };
  if (code >= 40 && code <= 47) return { background: code - 40 };
  if (code >= 90 && code <= 97) return { colour: code - 82 };
  if (code >= 100 && code <= 107) return { background: code - 92 };
  return switches[code];
}

function takeColour(codes: number[]): Colour {
  const rgb = (...parts: number[]) => `rgb(${parts.join(" ")})`;
  if (codes.shift() === 2) return rgb(...codes.splice(0, 3));

  const index = codes.shift() ?? 0;
  if (index < 16) return index;

  const grey = 8 + 10 * (index - 232);
  const level = (unit: number) => [0, 95, 135, 175, 215, 255][Math.floor((index - 16) / unit) % 6] ?? 0;
  return index >= 232 ? rgb(grey, grey, grey) : rgb(level(36), level(6), level(1));
}
