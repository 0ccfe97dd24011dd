export interface Piece {
  text: string;
  /** Where it starts in the whole. */
  at: number;
  isLink: boolean;
}

export const isWebAddress = (text: string) => /^https?:\/\//i.test(text) && URL.canParse(text);

/** Cuts a text at its http(s) addresses. Punctuation after one belongs to the sentence. */
export function findLinks(text: string): Piece[] {
  let at = 0;
  return text.split(/(https?:\/\/[^\s<>"'`]*[^\s<>"'`.,;:!?)\]}])/).flatMap((part, index) => {
    const piece = { text: part, at, isLink: index % 2 === 1 && isWebAddress(part) };
    at += part.length;
    return part ? [piece] : [];
  });
}
