/** Such as "340 ms", "4.2s", "3m 05s" or "1h 20m". */
export function duration(ms: number): string {
  const seconds = Math.floor(ms / 1000);
  const two = (part: number) => String(Math.floor(part) % 60).padStart(2, "0");
  if (ms < 1000) return `${Math.max(Math.floor(ms), 0)}ms`;
  if (seconds < 10) return `${(Math.floor(ms / 100) / 10).toFixed(1)}s`;
  if (seconds < 60) return `${seconds}s`;
  if (seconds < 3600) return `${Math.floor(seconds / 60)}m ${two(seconds)}s`;
  return `${Math.floor(seconds / 3600)}h ${two(seconds / 60)}m`;
}

const units = [
  ["year", 365 * 86400],
  ["month", 30 * 86400],
  ["day", 86400],
  ["hour", 3600],
  ["minute", 60],
] as const;
const relativeFormat = new Intl.RelativeTimeFormat("en", { style: "short" });

export function relative(seconds: number, nowMs: number): string {
  const ahead = seconds - nowMs / 1000;
  // A future time is rounded, and shown in days up to a year, so that it reads as the user chose it: "in 90 days".
  const isAhead = ahead > 0;
  const unit = units.find(([name, length]) =>
    isAhead ? name !== "month" && ahead >= length * 0.99 : -ahead >= length,
  );
  if (unit) return relativeFormat.format((isAhead ? Math.round : Math.trunc)(ahead / unit[1]), unit[0]);
  return ahead > 10 ? "within a minute" : "just now";
}

const dateFormat = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });

export const dateTime = (seconds: number) => dateFormat.format(seconds * 1000);

const clockFormat = new Intl.DateTimeFormat("en-GB", { timeStyle: "medium" });

export const clockTime = (ms: number) => clockFormat.format(ms);
