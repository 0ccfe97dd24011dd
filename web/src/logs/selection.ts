import { type KeyboardEvent, type RefObject, useEffect, useEffectEvent, useState } from "react";
import { flushSync } from "react-dom";
import { count } from "../text/words";
import type { Rows } from "./rows";

const maxKept = 500;
const maxCopied = 20_000;

export const drawnLines = (frame: HTMLElement) => [...frame.querySelectorAll<HTMLElement>(".line")];

export const lineOf = (element: HTMLElement) => Number(element.dataset.line);

/** The first and the last line that the browser's selection, or its caret, touches. */
function selectedIn(frame: HTMLElement | null) {
  const selection = window.getSelection();
  if (!frame || !selection?.rangeCount) return undefined;
  if (!frame.contains(selection.anchorNode) && !frame.contains(selection.focusNode)) return undefined;

  const range = selection.getRangeAt(0);
  const lines = drawnLines(frame).filter((line) => range.intersectsNode(line));
  const [first, last] = [lines[0], lines.at(-1)];
  return first && last && { range, first, last };
}

/** The part of a line's text that is in a range. */
function partOf(line: HTMLElement, range: Range): string {
  const part = document.createRange();
  part.selectNodeContents(line.querySelector(".line-text") ?? line);
  if (part.compareBoundaryPoints(Range.START_TO_START, range) < 0) {
    part.setStart(range.startContainer, range.startOffset);
  }

  if (part.compareBoundaryPoints(Range.END_TO_END, range) > 0) part.setEnd(range.endContainer, range.endOffset);
  return part.toString();
}

/** Lets a reader select and copy more lines than are drawn. */
export function useSelection(
  frame: RefObject<HTMLElement | null>,
  rows: Rows,
  textOf: (line: number) => string | undefined,
) {
  const [selected, setSelected] = useState<{ first: number; last: number; hasText: boolean }>();
  const [error, setError] = useState<Error>();

  function rowsBetween(first: number, last: number, most: number): number[] {
    const [from, to] = [rows.rowOf(first), rows.rowOf(last)];
    return to - from < most ? Array.from({ length: to - from + 1 }, (_, index) => from + index) : [from, to];
  }

  const onChange = useEffectEvent(() => {
    const found = selectedIn(frame.current);
    const next = found && { first: lineOf(found.first), last: lineOf(found.last), hasText: !found.range.collapsed };
    if (JSON.stringify(next) === JSON.stringify(selected)) return;
    setSelected(next);
    setError(undefined);
  });

  const onCopy = useEffectEvent((event: ClipboardEvent) => {
    const found = selectedIn(frame.current);
    if (!found || found.range.collapsed) return;

    event.preventDefault();
    const [first, last] = [lineOf(found.first), lineOf(found.last)];
    if (rows.rowOf(last) - rows.rowOf(first) >= maxCopied) {
      setError(new Error(`Nothing was copied: the limit is ${count(maxCopied, "line")}. Download the log instead.`));
      return;
    }

    const texts = rowsBetween(first, last, maxCopied).map((row) => textOf(rows.lineAt(row)));
    if (texts.includes(undefined)) {
      setError(new Error("Nothing was copied: the selected lines are still loading. Copy again in a moment."));
      return;
    }

    texts[0] = partOf(found.first, found.range);
    texts[texts.length - 1] = partOf(found.last, found.range);
    event.clipboardData?.setData("text/plain", texts.join("\n"));
    setError(undefined);
  });

  useEffect(() => {
    const listening = new AbortController();
    document.addEventListener("selectionchange", () => onChange(), listening);
    document.addEventListener("copy", (event) => onCopy(event), listening);
    return () => listening.abort();
  }, []);

  /** Ctrl+A selects the whole log, and not the page with the few lines that are drawn. */
  function onKeyDown(event: KeyboardEvent<HTMLElement>) {
    if (event.key.toLowerCase() !== "a" || !(event.ctrlKey || event.metaKey)) return;

    event.preventDefault();
    flushSync(() => setSelected({ first: 0, last: rows.lineAt(rows.count - 1), hasText: true }));
    const lines = drawnLines(event.currentTarget);
    const [first, last] = [lines[0], lines.at(-1)];
    if (first && last) window.getSelection()?.setBaseAndExtent(first, 0, last, last.childNodes.length);
  }

  return {
    hasText: !!selected?.hasText,
    /** The rows that must stay in the DOM. For a long selection, these are only its first and last rows. */
    keptRows: selected ? rowsBetween(selected.first, selected.last, maxKept) : [],
    linesToLoad: () =>
      selected ? rowsBetween(selected.first, selected.last, maxCopied).map((row) => rows.lineAt(row)) : [],
    clear() {
      window.getSelection()?.removeAllRanges();
      setSelected(undefined);
    },
    error,
    onKeyDown,
  };
}
