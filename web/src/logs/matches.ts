/** Finds case-insensitive matches in a line. Lower-casing the line would shift the offsets after an "İ". */
export function findMatches(line: string, sought: string): [from: number, to: number][] {
  if (sought === "") return [];

  const pattern = new RegExp(sought.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"), "giu");
  return [...line.matchAll(pattern)].map((match) => [match.index, match.index + match[0].length]);
}
