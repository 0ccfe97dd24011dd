import { type CSSProperties, memo, type ReactNode } from "react";
import { Link } from "wouter";
import { clockTime, duration } from "../text/time";
import { Icon } from "../ui/Icon";
import { Linked } from "../ui/Linked";
import { type Colour, type Look, parseLine, plain, textOf } from "./ansi";
import type { Line } from "./LogSource";
import { findMatches } from "./matches";

interface Props {
  number: number;
  /** Undefined while the line loads. */
  line?: Line;
  /** The text style in effect at the start of the line. */
  look: Look;
  address: string;
  sought: string;
  isTarget: boolean;
  /** The step's start time. If set, the line shows its timestamp. */
  startedMs?: number | null;
  /** Set if the line is a command. */
  section?: { durationMs?: number };
  isFolded: boolean;
  toggle: () => void;
}

export function LogLine(props: Props) {
  const { number, line, look, address, sought, isTarget, startedMs, section, isFolded, toggle } = props;
  const text = line && <Text line={line} look={look} sought={sought} />;
  return (
    <div className={`line${section ? " command" : ""}${isTarget ? " target" : ""}`} data-line={number}>
      <Link href={`${address}?line=${number + 1}`} replace className="line-number" tabIndex={-1}>
        {number + 1}
      </Link>
      {startedMs && <span className="line-time">{line && clockTime(startedMs + line.timeMs)}</span>}
      {section && line ? (
        <>
          <button type="button" aria-expanded={!isFolded} onClick={toggle}>
            <Icon name={isFolded ? "right" : "down"} />
            {text}
          </button>
          {section.durationMs !== undefined && <span className="line-duration">{duration(section.durationMs)}</span>}
        </>
      ) : (
        text
      )}
    </div>
  );
}

const Text = memo(function Text({ line, look, sought }: { line: Line; look: Look; sought: string }) {
  const { runs } = parseLine(line.text, look);
  const found = findMatches(textOf(runs), sought);

  let start = 0;
  return (
    <span className="line-text">
      {runs.map(({ text, look: own }) => {
        const at = start;
        start += text.length;
        const content = found.length > 0 || line.isCommand ? marked(text, at, found) : <Linked text={text} />;
        return (
          <span key={at} style={styleOf(own)}>
            {content}
          </span>
        );
      })}
    </span>
  );
});

/** Highlights matches. The ranges refer to the whole line, in which this text starts at `offset`. */
function marked(text: string, offset: number, ranges: [number, number][]): ReactNode[] {
  const parts: ReactNode[] = [];
  let done = 0;
  for (const [from, to] of ranges.filter(([from, to]) => to > offset && from < offset + text.length)) {
    const start = Math.max(from - offset, 0);
    parts.push(text.slice(done, start), <mark key={from}>{text.slice(start, to - offset)}</mark>);
    done = to - offset;
  }

  return [...parts, text.slice(done)];
}

const paint = (colour?: Colour) =>
  typeof colour === "number" ? `var(--ansi-${colour === 8 ? 8 : colour % 8})` : colour;

function styleOf(look: Look): CSSProperties | undefined {
  if (look === plain) return undefined;

  const ink = paint(look.colour) ?? (look.dim ? "var(--muted)" : undefined);
  const paper = look.inverse ? (ink ?? "var(--text)") : paint(look.background);
  return {
    // Programs choose colours for a dark terminal, so the lightness is clamped to be readable in either theme.
    color: ink && `oklch(from ${ink} clamp(var(--darkest), l, var(--lightest)) c h)`,
    backgroundColor: paper && `color-mix(in srgb, ${paper} 18%, transparent)`,
    fontWeight: look.bold ? 700 : undefined,
    fontStyle: look.italic ? "italic" : undefined,
    textDecoration: [look.underline && "underline", look.strike && "line-through"].filter(Boolean).join(" "),
  };
}
