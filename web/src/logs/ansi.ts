/** One of the 16 named colours, which the theme decides; or a CSS colour. */
export type Colour = number | string;

export interface Look {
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
  look: Look;
}

export const plain: Look = {};

// A control sequence, a string such as a title or a hyperlink, another escape, or a control character but a tab.
const controls =
  // biome-ignore lint/suspicious/noControlCharactersInRegex: they are what it is about
  /\x1b\[([0-?]*)[ -/]*([@-~])|\x1b[\]P^_][^\x07\x1b]*(?:\x07|\x1b\\)?|\x1b[ -/]*[0-~]?|[\x00-\x08\x0a-\x1f\x7f]/g;

/** Returns what a terminal would show for one line, and the style in effect for the next line. */
export function parseLine(text: string, start: Look = plain): { runs: Run[]; end: Look } {
  const row = new Row();
  let look = start;
  let at = 0;
  for (const match of text.matchAll(controls)) {
    const [whole, parameters = "", command] = match;
    row.write(text.slice(at, match.index), look);
    at = match.index + whole.length;
    if (command === "m") look = restyle(look, parameters);
    else if (command === "K") row.erase(Number(parameters));
    else if (command === "G") row.moveTo((Number(parameters) || 1) - 1);
    else if (command === "C") row.moveTo(row.column + (Number(parameters) || 1));
    else if (command === "D") row.moveTo(row.column - (Number(parameters) || 1));
    else if (whole === "\r") row.moveTo(0);
    else if (whole === "\b") row.moveTo(row.column - 1);
  }

  row.write(text.slice(at), look);
  return { runs: row.runs(), end: look };
}

export const textOf = (runs: Run[]) => runs.map((run) => run.text).join("");

export const widestLine = 10_000;

/** The cells of a line, which later text may write over. */
class Row {
  column = 0;
  private characters: string[] = [];
  private looks: Look[] = [];

  moveTo(column: number) {
    this.column = Math.min(Math.max(column, 0), widestLine);
  }

  write(text: string, look: Look) {
    for (const character of text) {
      if (this.column > widestLine) return;
      this.characters[this.column] = this.column === widestLine ? "…" : character;
      this.looks[this.column++] = look;
    }
  }

  erase(mode: number) {
    if (mode === 1) {
      this.characters.fill(" ", 0, this.column + 1);
      this.looks.fill(plain, 0, this.column + 1);
    } else {
      this.characters.splice(mode === 0 ? this.column : 0);
      this.looks.length = this.characters.length;
    }
  }

  runs(): Run[] {
    const runs: Run[] = [];
    for (const [column, text = " "] of this.characters.entries()) {
      const look = this.looks[column] ?? plain;
      const last = runs.at(-1);
      if (last?.look === look) last.text += text;
      else runs.push({ text, look });
    }

    return runs;
  }
}

const switches: Record<number, Look> = {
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

function restyle(before: Look, parameters: string): Look {
  const codes = parameters.replaceAll("::", ":").split(/[;:]/).map(Number);
  let look = before;
  for (let code = codes.shift(); code !== undefined; code = codes.shift()) {
    look = code === 0 ? plain : { ...look, ...changeOf(code, codes) };
  }

  return look;
}

function changeOf(code: number, rest: number[]): Look | undefined {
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
