/** What was entered in a form, by the fields' names. */
export class Values {
  constructor(private readonly data: FormData) {}

  /** Returns the value as typed, with the form's CRLF line endings converted to LF. */
  raw(name: string): string {
    return String(this.data.get(name) ?? "").replaceAll("\r\n", "\n");
  }

  text(name: string): string {
    return this.raw(name).trim();
  }

  /** Returns the value of a select whose options are all of type T. */
  choice<T extends string>(name: string): T {
    return this.raw(name) as T;
  }

  has(name: string): boolean {
    return this.data.has(name);
  }

  all(name: string): string[] {
    return this.data.getAll(name).map((value) => String(value).replaceAll("\r\n", "\n"));
  }

  /** Separated by commas or spaces. */
  words(name: string): string[] {
    return this.raw(name)
      .split(/[\s,]+/)
      .filter(Boolean);
  }

  lines(name: string): string[] {
    return this.raw(name)
      .split("\n")
      .map((line) => line.trim())
      .filter(Boolean);
  }

  pairs(name: string): Record<string, string> {
    const values = this.all(`${name}.value`);
    return Object.fromEntries(this.all(`${name}.name`).map((key, index) => [key.trim(), values[index] ?? ""]));
  }
}
