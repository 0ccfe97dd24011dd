import { findLinks } from "../text/links";

/** Shows untrusted text, with its http(s) URLs as links. */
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
