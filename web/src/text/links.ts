export interface Piece {
  text: string;
  /** The piece's offset in the whole text. */
  at: number;
  isLink: boolean;
}

export const isWebAddress = (text: string) => /^https?:\/\//i.test(text) && URL.canParse(text);

/** Splits text at its http(s) URLs. Trailing punctuation is not part of a URL. */
export function findLinks(text: string): Piece[] {
  let at = 0;
  return text.split(/(https?:\/\/[^\s<>"'`]*[^\s<>"'`.,;:!?)\]}])/).flatMap((part, index) => {
    const piece = { text: part, at, isLink: index % 2 === 1 && isWebAddress(part) };
    at += part.length;
    return part ? [piece] : [];
  });
}
