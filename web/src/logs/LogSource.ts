import { api, href } from "../api/client";
import { follow } from "../api/stream";
import type { Schemas } from "../api/types";
import { fromBase64 } from "../text/words";
import { LineStyles, pageLines } from "./LineStyles";

export interface Line {
  text: string;
  /** Milliseconds since the step started. */
  timeMs: number;
  isCommand: boolean;
}

const maxPages = 200;

/** Above this many lines a second, the stream is dropped and only the tail is fetched, since nobody reads that fast. */
const flood = 5000;

/** Caches the viewed pages of a step's log, and streams its new lines. */
export class LogSource {
  /** Undefined until the tail has loaded. */
  total: number | undefined;
  /** When each command started, by its line. */
  readonly commands = new Map<number, number>();
  error: Error | undefined;
  isInterrupted = false;
  version = 0;

  readonly route: `/api/repos/${number}/logs/${number}/${number}`;
  private readonly streamRoute: string;
  private readonly pages = new Map<number, Line[]>();
  private readonly asked = new Set<number>();
  private readonly styles = new LineStyles(this.pages);
  private life = new AbortController();
  private notify = () => {};
  private frame = 0;

  constructor(
    repoId: number,
    number: number,
    stepId: number,
    private readonly hadEnded: boolean,
  ) {
    this.route = `/api/repos/${repoId}/logs/${number}/${stepId}`;
    this.streamRoute = `/api/stream/logs/${repoId}/${number}/${stepId}`;
  }

  /** The source is active only while its single viewer is subscribed. */
  readonly subscribe = (notify: () => void) => {
    this.notify = notify;
    this.restart();
    return () => this.life.abort();
  };

  restart() {
    this.life.abort();
    this.life = new AbortController();
    this.error = undefined;
    this.asked.clear();
    void this.attempt((signal) => this.start(signal));
  }

  line(number: number): Line | undefined {
    return this.pages.get(Math.floor(number / pageLines))?.[number % pageLines];
  }

  styleOf(number: number) {
    return this.styles.of(number);
  }

  /** Fetches the pages that hold these lines, unless they are cached, and marks the pages as recently used. */
  want(lines: number[]) {
    for (const index of new Set(lines.map((number) => Math.floor(number / pageLines)))) {
      const page = this.pages.get(index);
      if (page && this.pages.delete(index)) this.pages.set(index, page);
    }

    for (const number of lines) {
      const page = Math.floor(number / pageLines);
      if (this.line(number) || this.asked.has(page)) continue;

      this.asked.add(page);
      void this.attempt((signal) => this.load({ from: page * pageLines, limit: pageLines }, signal));
    }
  }

  private async load(range: { from: number; limit: number }, signal: AbortSignal) {
    this.store(await api.get(this.route, range, signal));
    this.styles.forget();
  }

  private async start(signal: AbortSignal) {
    await this.load({ from: -pageLines, limit: pageLines + 1 }, signal);
    this.total ??= 0;
    if (!this.hadEnded) this.listen(signal);

    // If the tail is the whole log, all commands are known already.
    const { total } = this;
    if (total < pageLines) return;

    // The tail starts within a page, whose first lines may set its colours.
    this.want([Math.max(total - pageLines - 1, 0)]);
    const outline = await api.get(`${this.route}/outline`, { from: this.styles.outlined }, signal);
    for (const command of outline.commands) this.addCommand(command.line, command.time_ms);
    this.styles.addOutline(outline.styles, total);
  }

  private listen(signal: AbortSignal) {
    let second = { start: 0, lines: 0 };
    const interrupted = (isSo: boolean) => () => {
      this.isInterrupted = isSo;
      this.changed();
    };
    const stop = follow({
      url: () => href(this.streamRoute, { from: this.total }),
      onOpen: interrupted(false),
      onLost: interrupted(true),
      onMessage: (data) => {
        this.store([JSON.parse(data)]);
        if (performance.now() - second.start > 1000) second = { start: performance.now(), lines: 0 };
        if (++second.lines > flood) {
          stop();
          window.setTimeout(() => signal.aborted || this.attempt(() => this.start(signal)), 500);
        }
      },
    });
    signal.addEventListener("abort", stop);
  }

  private store(entries: Schemas["LogEntry"][]) {
    for (const { line: number, data, time_ms, command } of entries) {
      // A very long line arrives in parts. Its first part is already more than the viewer shows.
      if (this.line(number)) continue;

      // A line that is only guessed to be a command may be output, such as a diff's, and so keeps its "+ ".
      const text = command === "runner" ? fromBase64(data).replace(/^\+ /, "") : fromBase64(data);
      const timeMs = time_ms ?? 0;
      const isCommand = !!command;
      this.page(Math.floor(number / pageLines))[number % pageLines] = { text, timeMs, isCommand };
      this.total = Math.max(this.total ?? 0, number + 1);
      if (isCommand) this.addCommand(number, timeMs);
    }

    this.changed();
  }

  private addCommand(line: number, timeMs: number) {
    // The number is limited, because a log without marks can have any number of commands, as from "set -x".
    if (this.commands.size < 2000) this.commands.set(line, timeMs);
  }

  private page(index: number): Line[] {
    const page = this.pages.get(index) ?? [];
    this.pages.set(index, page);
    const [oldest] = this.pages.keys();
    if (this.pages.size > maxPages && oldest !== undefined) {
      this.pages.delete(oldest);
      this.asked.delete(oldest);
    }

    return page;
  }

  private async attempt(work: (signal: AbortSignal) => Promise<void>) {
    const { signal } = this.life;
    try {
      await work(signal);
    } catch (error) {
      if (!signal.aborted) this.error = error as Error;
    }

    this.changed();
  }

  /** Redraws at most once per frame, however many lines arrive. */
  private changed() {
    this.frame ||= requestAnimationFrame(() => {
      this.frame = 0;
      this.version++;
      this.notify();
    });
  }
}
