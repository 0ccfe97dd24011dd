import {
  type CSSProperties,
  type KeyboardEvent,
  type ReactNode,
  useEffect,
  useLayoutEffect,
  useRef,
  useState,
} from "react";
import { Icon } from "../ui/Icon";
import { Problem } from "../ui/States";
import { Layout, type Rows, rowHeight, scrolling } from "./rows";
import { drawnLines, lineOf, useSelection } from "./selection";

interface Props {
  rows: Rows;
  /** The number of digits in the largest line number. */
  digits: number;
  wraps: boolean;
  /** The line to keep in view until the reader scrolls. Pass a new object to scroll to it again. */
  target?: { line: number };
  want: (lines: number[]) => void;
  draw: (line: number) => ReactNode;
  /** Undefined for a line that has not been loaded. */
  textOf: (line: number) => string | undefined;
  /** Called when the reader scrolls. */
  onScroll: () => void;
}

const spareRows = 30;
// Rows above the view are measured in blocks, because measuring corrects the scroll position and so ends a smooth
// scroll.
const measuredRows = 50;
const maxHeights = 1000;
const noHeights: ReadonlyMap<number, number> = new Map();

/** Draws only the visible rows. Starts at the end of the log, and follows new lines until the reader scrolls up. */
export function Viewport({ rows, digits, wraps, target, want, draw, textOf, onScroll }: Props) {
  const frame = useRef<HTMLDivElement>(null);
  const [view, setView] = useState({ top: 0, left: 0, height: 0, width: 0 });
  const [reader, setReader] = useState<{ follows: boolean; leftTarget?: Props["target"] }>({ follows: true });
  const [heights, setHeights] = useState(noHeights);
  const selection = useSelection(frame, rows, textOf);
  const layout = new Layout(rows, wraps ? heights : noHeights);
  const { height, scale } = scrolling(layout.height, view.height);
  const offset = view.top * scale;
  const drawnLast = useRef({ layout, scale });
  const activeTarget = target === reader.leftTarget ? undefined : target;
  const follows = reader.follows && !activeTarget;
  if (reader.follows && selection.hasText) setReader({ ...reader, follows: false });

  /** Returns whether the view differs from the view that was last drawn. */
  function measureView({ scrollTop: top, scrollLeft: left, clientHeight, clientWidth }: HTMLElement): boolean {
    const hasChanged =
      top !== view.top || left !== view.left || clientHeight !== view.height || clientWidth !== view.width;
    if (hasChanged) setView({ top, left, height: clientHeight, width: clientWidth });
    return hasChanged;
  }

  function measureLines(element: HTMLElement) {
    const changed = drawnLines(element)
      .map((line) => [lineOf(line), line.offsetHeight] as const)
      .filter(([line, measured]) => measured !== (heights.get(line) ?? rowHeight));
    if (changed.length > 0) setHeights(new Map([...[...heights].slice(-maxHeights), ...changed]));
  }

  /** Scrolls to a line, or to the first match in it. */
  function reveal(element: HTMLElement, line: number) {
    const drawn = drawnLines(element).find((each) => lineOf(each) === line);
    const mark = drawn?.querySelector("mark")?.getBoundingClientRect();
    const within = drawn && mark ? mark.top - drawn.getBoundingClientRect().top : 0;
    const place = layout.topOf(rows.rowOf(line)) + Math.floor(within / rowHeight) * rowHeight;
    const above = place - element.scrollTop * scale;
    if (above < 0 || above > view.height - rowHeight) element.scrollTop = (place - view.height / 3) / scale;

    const left = (mark?.left ?? 0) - element.getBoundingClientRect().left;
    if (!mark) element.scrollLeft = 0;
    else if (left < 0 || left + mark.width > view.width) element.scrollLeft += left - view.width / 3;
  }

  useLayoutEffect(() => {
    const element = frame.current;
    if (!element) return;

    // The reader keeps their place when rows above it change their height, or a very long log changes its scale.
    const moved = layout.translate(view.top * drawnLast.current.scale, drawnLast.current.layout);
    drawnLast.current = { layout, scale };
    const isScrolling = element.scrollTop !== view.top && element.scrollTop < height - element.clientHeight - 1;
    if (isScrolling && view.height > 0) noteScroll(element);
    else if (follows) element.scrollTop = height;
    if (!follows && Math.abs(moved - offset) > 0.5) element.scrollTop = moved / scale;
    if (activeTarget && view.height > 0 && !isScrolling) reveal(element, activeTarget.line);
    if (!measureView(element) && wraps) measureLines(element);
  });

  function noteScroll(element: HTMLElement) {
    if (element.scrollTop === view.top && element.scrollLeft === view.left) return;

    const isAtEnd = element.scrollTop + element.clientHeight >= height - 4;
    setReader({ follows: isAtEnd, leftTarget: target });
    if (!isAtEnd) onScroll();
    measureView(element);
  }

  useEffect(() => {
    const element = frame.current;
    if (!element) return;

    const observer = new ResizeObserver(() =>
      setView((last) => ({ ...last, height: element.clientHeight, width: element.clientWidth })),
    );
    observer.observe(element);
    return () => observer.disconnect();
  }, []);

  const end = view.height > 0 ? Math.min(layout.rowAt(offset + view.height) + 1 + spareRows, rows.count) : 0;
  const block = wraps ? measuredRows : 1;
  const first = Math.min(Math.max(Math.floor((layout.rowAt(offset) - spareRows) / block) * block, 0), end);
  const inView = Array.from({ length: end - first }, (_, index) => first + index);

  // A selection ends if its rows are removed, so those out of view stay, just above and below the spare rows.
  const before = selection.keptRows.filter((row) => row < first);
  const after = selection.keptRows.filter((row) => row >= end);
  const lines = [...before, ...inView, ...after].map((row) => rows.lineAt(row));
  const beforeHeight = before.reduce((sum, row) => sum + layout.topOf(row + 1) - layout.topOf(row), 0);
  const top = Math.round(view.top - offset + layout.topOf(first) - beforeHeight);

  // Requests are throttled, because dragging the scroll bar passes many ranges that nobody will look at.
  const wanted = useRef(() => {});
  const asking = useRef(0);
  useEffect(() => {
    wanted.current = () => want([...lines, ...selection.linesToLoad()]);
    asking.current ||= window.setTimeout(() => {
      asking.current = 0;
      wanted.current();
    }, 60);
  });

  function goToEnd() {
    selection.clear();
    setReader({ follows: true, leftTarget: target });
  }

  /**
   * Handles Home and End, because the browser would scroll smoothly to an end that moves as lines arrive or are
   * measured.
   */
  function onKeyDown(event: KeyboardEvent<HTMLElement>) {
    selection.onKeyDown(event);
    if (event.shiftKey || (event.key !== "Home" && event.key !== "End")) return;

    event.preventDefault();
    if (event.key === "End") goToEnd();
    else event.currentTarget.scrollTop = 0;
  }

  return (
    <div className="log-view">
      <div
        ref={frame}
        className={wraps ? "log-frame wraps" : "log-frame"}
        role="log"
        aria-live="off"
        aria-label="Output"
        // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it
        tabIndex={0}
        onScroll={(event) => noteScroll(event.currentTarget)}
        onKeyDown={onKeyDown}
      >
        <div className="log-sheet" style={{ height, "--digits": `${Math.max(digits, 3)}ch` } as CSSProperties}>
          <div style={{ top }}>{lines.map(draw)}</div>
        </div>
      </div>
      <Problem error={selection.error} />
      {!follows && view.top + view.height < height - rowHeight && (
        <button type="button" onClick={goToEnd}>
          <Icon name="down" />
          Go to the end
        </button>
      )}
    </div>
  );
}
