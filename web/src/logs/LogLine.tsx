import { type CSSProperties, memo, type ReactNode } from "react";
import { Link } from "wouter";
import { clockTime, duration } from "../text/time";
import { Icon } from "../ui/Icon";
import { Linked } from "../ui/Linked";
import { type Colour, parseLine, plain, type TextStyle, textOf } from "./ansi";
import type { Line } from "./LogSource";
import { findMatches } from "./matches";

interface Props {
  number: number;
  /** Undefined while the line loads. */
  line?: Line;
  /** The text style in effect at the start of the line. */
  style: TextStyle;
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
  const { number, line, style, address, sought, isTarget, startedMs, section, isFolded, toggle } = props;
  const text = line && <Text line={line} style={style} sought={sought} />;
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

const Text = memo(function Text({ line, style, sought }: { line: Line; style: TextStyle; sought: string }) {
  const { runs } = parseLine(line.text, style);
  const found = findMatches(textOf(runs), sought);

  let start = 0;
  return (
    <span className="line-text">
      {runs.map(({ text, style: own }) => {
        const at = start;
        start += text.length;
        const content = found.length > 0 || line.isCommand ? marked(text, at, found) : <Linked text={text} />;
        return (
          <span key={at} style={cssOf(own)}>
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

function cssOf(style: TextStyle): CSSProperties | undefined {
  if (style === plain) return undefined;

  const ink = paint(style.colour) ?? (style.dim ? "var(--muted)" : undefined);
  const paper = style.inverse ? (ink ?? "var(--text)") : paint(style.background);
  return {
    // Programs choose colours for a dark terminal, so the lightness is clamped to be readable in either theme.
    color: ink && `oklch(from ${ink} clamp(var(--darkest), l, var(--lightest)) c h)`,
    backgroundColor: paper && `color-mix(in srgb, ${paper} 18%, transparent)`,
    fontWeight: style.bold ? 700 : undefined,
    fontStyle: style.italic ? "italic" : undefined,
    textDecoration: [style.underline && "underline", style.strike && "line-through"].filter(Boolean).join(" "),
  };
}
