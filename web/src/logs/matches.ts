/** Where a text occurs in a line, whatever its case. Lowering the case first would shift what follows an "İ". */
export function findMatches(line: string, sought: string): [from: number, to: number][] {
  if (sought === "") return [];

  const pattern = new RegExp(sought.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"), "giu");
  return [...line.matchAll(pattern)].map((match) => [match.index, match.index + match[0].length]);
}
