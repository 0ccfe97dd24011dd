import { useEffect, useReducer } from "react";
import { dateTime, duration, relative } from "../text/time";

/** Returns the current time, and re-renders at the interval if one is given. */
export function useNow(interval?: number): number {
  const [, tick] = useReducer((ticks: number) => ticks + 1, 0);
  useEffect(() => {
    const timer = interval && window.setInterval(tick, interval);
    return () => window.clearInterval(timer);
  }, [interval]);
  return Date.now();
}

export function Ago({ seconds }: { seconds: number | null | undefined }) {
  const now = useNow(30_000);
  if (!seconds) return <span className="muted">Never</span>;
  return (
    <time dateTime={new Date(seconds * 1000).toISOString()} title={dateTime(seconds)}>
      {relative(seconds, now)}
    </time>
  );
}

/** Shows the time between two timestamps in milliseconds. Without an end, it keeps counting. */
export function Elapsed({ from, to }: { from?: number | null; to?: number | null }) {
  const now = useNow(from && !to ? 1000 : undefined);
  if (!from) return null;

  const ms = (to || now) - from;
  const isWhole = !to || (from % 1000 === 0 && to % 1000 === 0);
  return (
    <span className="number">{isWhole && ms < 10_000 ? `${Math.max(Math.floor(ms / 1000), 0)}s` : duration(ms)}</span>
  );
}
