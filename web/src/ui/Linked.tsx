import { findLinks } from "../text/links";

/** Somebody's text, in which only http(s) addresses are more than text. */
export function Linked({ text }: { text: string }) {
  return findLinks(text).map((piece) =>
    piece.isLink ? (
      <a key={piece.at} href={piece.text} target="_blank" rel="noreferrer nofollow">
        {piece.text}
      </a>
    ) : (
      piece.text
    ),
  );
}
