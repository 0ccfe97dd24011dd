const ring = "M8 1.75a6.25 6.25 0 1 0 0 12.5a6.25 6.25 0 0 0 0-12.5";

const drawings = {
  success: `${ring}M5.3 8.2l1.9 1.9l3.5-4`,
  failure: `${ring}M5.8 5.8l4.4 4.4m0-4.4l-4.4 4.4`,
  error: "M8 2l6.5 11.5h-13zM8 6.5v3m0 2v.01",
  ignored: `${ring}M8 4.8v3.7m0 2.5v.01`,
  running: "M8 1.75a6.25 6.25 0 1 1-6.25 6.25",
  pending: `${ring}M8 4.8V8l2 1.5`,
  blocked: `${ring}M6.5 5.8v4.4m3-4.4v4.4`,
  skipped: `${ring}M5.3 8h5.4M8.7 6l2 2l-2 2`,
  killed: `${ring}M6.2 6.2h3.6v3.6h-3.6z`,
  declined: `${ring}M3.7 12.3l8.6-8.6`,
  branch: "M4.5 2v8.5m0 0a1.75 1.75 0 1 0 .01 0M11.5 6a1.75 1.75 0 1 0-.01 0c0 3-4 2.5-7 4.5",
  commit: "M8 5.5a2.5 2.5 0 1 0 .01 0M1.5 8h4m5 0h4",
  tag: "M2 2h5.5l6.5 6.5l-5.5 5.5l-6.5-6.5zM5.2 5.2v.01",
  user: "M8 2.5a2.75 2.75 0 1 0 .01 0M2.5 14c.5-4.5 10.5-4.5 11 0",
  timer: "M8 4a5 5 0 1 0 .01 0M8 6.5V9M6.5 1.75h3",
  folder: "M1.75 3h4.5l1.5 2h6.5v8h-12.5z",
  file: "M3.5 1.75h5.5l3.5 3.5v9h-9zM9 2v3.5h3.5",
  lock: "M3.5 7h9v7h-9zM5.5 7v-2.5a2.5 2.5 0 0 1 5 0v2.5",
  plus: "M8 3v10M3 8h10",
  close: "M4 4l8 8m0-8l-8 8",
  check: "M3 8.5l3.5 3.5l6.5-8",
  copy: "M5.5 5.5h8.5v8.5h-8.5zM10.5 3v-1h-8.5v8.5h1",
  down: "M4 6l4 4l4-4",
  up: "M4 10l4-4l4 4",
  right: "M6 4l4 4l-4 4",
  download: "M8 2v8.5M4.5 7l3.5 3.5l3.5-3.5M2.5 13.5h11",
  fold: "M2.5 8h11M5.5 2.5l2.5 2.5l2.5-2.5M5.5 13.5l2.5-2.5l2.5 2.5",
  enlarge: "M2.5 6v-3.5h3.5M10 2.5h3.5v3.5M13.5 10v3.5h-3.5M6 13.5h-3.5v-3.5",
  wrap: "M2 3.5h12M2 8h9.5a2.25 2.25 0 0 1 0 4.5h-3.5M9.75 10.75l-1.75 1.75l1.75 1.75M2 12.5h3",
  play: "M4.5 2.5l8.5 5.5l-8.5 5.5z",
  restart: "M2.5 8a5.5 5.5 0 1 0 1.7-4l-1.7 1.7M2.5 2.2v3.5h3.5",
  terminal: "M2.5 4l4 4l-4 4M8.5 12.5h5",
  deploy: "M8 11v-8.5M4.5 6l3.5-3.5l3.5 3.5M2.5 13.5h11",
  settings: "M2 4.5h7m3.5 0h1.5M2 11.5h1.5m3.5 0h7M10.75 2.75a1.75 1.75 0 1 0 .01 0M5.25 9.75a1.75 1.75 0 1 0 .01 0",
  theme: `${ring}v12.5M8 5h3M8 8h5M8 11h3`,
};

export type IconName = keyof typeof drawings;

/** An icon without a label is decorative, and hidden from screen readers. */
export function Icon({ name, label, className = "" }: { name: IconName; label?: string; className?: string }) {
  return (
    <svg className={`icon ${className}`} viewBox="0 0 16 16" role="img" aria-label={label} aria-hidden={!label}>
      <path d={drawings[name]} />
    </svg>
  );
}
