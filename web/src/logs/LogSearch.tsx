import { useEffect, useEffectEvent, useState } from "react";
import { api } from "../api/client";
import { Icon } from "../ui/Icon";
import { SearchBox } from "../ui/SearchBox";
import type { LogSource } from "./LogSource";

interface Props {
  route: LogSource["route"];
  /** The current number of lines in the log. */
  total: number;
  text: string;
  onChange: (text: string) => void;
  goTo: (line: number) => void;
}

export function LogSearch({ route, total, text, onChange, goTo }: Props) {
  const { matches, hasFailed, isBehind, retry } = useMatches(route, text, total);
  const lines = matches?.lines ?? [];
  const [index, setIndex] = useState<number>();
  // A match that is printed later does not move the view, unless the reader is waiting for the answer.
  const [isWaiting, setWaiting] = useState(false);

  function step(by: 1 | -1) {
    const next = ((index ?? Math.min(-by, 0)) + by + lines.length) % lines.length;
    const line = lines[next];
    if (line !== undefined) {
      setIndex(next);
      goTo(line);
    } else if (hasFailed || isBehind) {
      setWaiting(true);
      retry();
    }
  }

  const onAnswer = useEffectEvent(() => {
    if (isWaiting && lines.length > 0) step(1);
    setWaiting(false);
  });
  useEffect(() => {
    if (matches) onAnswer();
  }, [matches]);

  function search(next: string) {
    setIndex(undefined);
    setWaiting(true);
    onChange(next);
  }

  function summary(): string {
    if (hasFailed) return "Search failed";
    if (!matches) return "Searching…";
    return lines.length > 0 ? `${(index ?? 0) + 1} of ${lines.length}${matches.isComplete ? "" : "+"}` : "No match";
  }

  return (
    <div className="log-search">
      <span role="status" className="muted number">
        {text && summary()}
      </span>
      {lines.length > 0 && (
        <>
          <button type="button" className="quiet" onClick={() => step(-1)}>
            <Icon name="up" label="Previous match" />
          </button>
          <button type="button" className="quiet" onClick={() => step(1)}>
            <Icon name="down" label="Next match" />
          </button>
        </>
      )}
      <SearchBox
        label="Search the log"
        value={text}
        onChange={search}
        onKeyDown={(event) => event.key === "Enter" && step(event.shiftKey ? -1 : 1)}
      />
    </div>
  );
}

interface Matches {
  text: string;
  lines: number[];
  isComplete: boolean;
  /** All lines before this one have been searched. */
  searched: number;
}

const maxMatches = 2000;
const pauseMs = 300;

/** Searches on the server, because the browser has only part of the log. Searches again when new lines arrive. */
function useMatches(route: LogSource["route"], text: string, total: number) {
  const [last, setLast] = useState<Matches>();
  const [failed, setFailed] = useState<string>();
  const matches = last?.text === text ? last : undefined;
  const hasFailed = failed === text;
  const isBehind = text !== "" && !hasFailed && (!matches || (matches.isComplete && matches.searched < total));

  const ask = useEffectEvent(async (signal: AbortSignal) => {
    const from = matches?.searched ?? 0;
    const found = await api.get(`${route}/search`, { text, from }, signal);
    const lines = [...(matches?.lines.filter((line) => line < from) ?? []), ...found.lines];
    const isComplete = found.is_complete && lines.length <= maxMatches;
    if (!signal.aborted) setLast({ text, lines: lines.slice(0, maxMatches), isComplete, searched: total });
  });
  useEffect(() => {
    if (!isBehind) return;

    const request = new AbortController();
    const send = () => ask(request.signal).catch(() => request.signal.aborted || setFailed(text));
    const timer = window.setTimeout(send, matches ? pauseMs : 0);
    return () => {
      window.clearTimeout(timer);
      request.abort();
    };
  }, [isBehind, matches, text]);

  return { matches, hasFailed, isBehind, retry: () => setFailed(undefined) };
}
