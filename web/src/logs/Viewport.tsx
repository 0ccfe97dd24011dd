import { type CSSProperties, type ReactNode, useEffect, useLayoutEffect, useRef, useState } from "react";
import { Icon } from "../ui/Icon";
import { type Rows, rowHeight, scrolling } from "./rows";

interface Props {
  rows: Rows;
  /** Of the greatest line number. */
  digits: number;
  /** Each new object is scrolled to once. */
  target?: { line: number };
  want: (lines: number[]) => void;
  draw: (line: number) => ReactNode;
}

const spareRows = 30;

/** Draws only the rows in view. It starts at the end, and stays there as lines come until the reader scrolls up. */
export function Viewport({ rows, digits, target, want, draw }: Props) {
  const frame = useRef<HTMLDivElement>(null);
  const reached = useRef<Props["target"]>(undefined);
  const [view, setView] = useState({ top: 0, height: 0 });
  const [follows, setFollows] = useState(!target);
  const { height, scale } = scrolling(rows.count, view.height);

  function measure() {
    const { scrollTop: top = 0, clientHeight = 0 } = frame.current ?? {};
    if (top !== view.top || clientHeight !== view.height) setView({ top, height: clientHeight });
  }

  function onScroll() {
    const top = frame.current?.scrollTop ?? 0;
    if (top !== view.top) setFollows(top + view.height >= height - 4);
    measure();
  }

  useLayoutEffect(() => {
    const element = frame.current;
    if (!element) return;

    if (target && target !== reached.current && view.height > 0) {
      reached.current = target;
      const place = rows.rowOf(target.line) * rowHeight;
      const above = place - view.top * scale;
      if (above < 0 || above > view.height - rowHeight) element.scrollTop = (place - view.height / 3) / scale;
      setFollows(false);
    } else if (follows) {
      element.scrollTop = height;
    }

    measure();
  });

  useEffect(() => {
    const observer = new ResizeObserver(([entry]) =>
      setView((last) => ({ ...last, height: entry?.target.clientHeight ?? 0 })),
    );
    if (frame.current) observer.observe(frame.current);
    return () => observer.disconnect();
  }, []);

  const offset = view.top * scale;
  const first = Math.max(Math.floor(offset / rowHeight) - spareRows, 0);
  const end = Math.min(Math.ceil((offset + view.height) / rowHeight) + spareRows, rows.count);
  const lines = Array.from({ length: view.height > 0 ? Math.max(end - first, 0) : 0 }, (_, index) =>
    rows.lineAt(first + index),
  );

  // Dragging the scroll bar passes many ranges that nobody will look at.
  const wanted = useRef(() => {});
  const asking = useRef(0);
  useEffect(() => {
    wanted.current = () => want(lines);
    asking.current ||= window.setTimeout(() => {
      asking.current = 0;
      wanted.current();
    }, 60);
  });

  const top = Math.round(view.top - offset + first * rowHeight);
  return (
    <div className="log-view">
      <div
        ref={frame}
        className="log-frame"
        role="log"
        aria-live="off"
        aria-label="Output"
        // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it
        tabIndex={0}
        onScroll={onScroll}
      >
        <div className="log-sheet" style={{ height, "--digits": `${Math.max(digits, 3)}ch` } as CSSProperties}>
          <div style={{ top }}>{lines.map(draw)}</div>
        </div>
      </div>
      {!follows && view.top + view.height < height - rowHeight && (
        <button type="button" onClick={() => setFollows(true)}>
          <Icon name="down" />
          Go to the end
        </button>
      )}
    </div>
  );
}
