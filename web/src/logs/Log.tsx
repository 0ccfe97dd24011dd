import "./log.css";
import { useEffect, useEffectEvent, useState, useSyncExternalStore } from "react";
import { useSearchParams } from "wouter";
import { href } from "../api/client";
import type { Step } from "../api/types";
import { capital, count } from "../text/words";
import { Icon } from "../ui/Icon";
import { Empty, Loading, Problem } from "../ui/States";
import { hasEnded, hasFailed, StatusIcon } from "../ui/Status";
import { LogLine } from "./LogLine";
import { LogSearch } from "./LogSearch";
import { LogSource } from "./LogSource";
import { Rows } from "./rows";
import { Viewport } from "./Viewport";

interface Props {
  repoId: number;
  number: number;
  step: Step;
  /** Of the step's page. */
  address: string;
}

export function Log({ repoId, number, step, address }: Props) {
  const [source] = useState(() => new LogSource(repoId, number, step.id, hasEnded(step.state)));
  useSyncExternalStore(source.subscribe, () => source.version);
  const [folded, setFolded] = useState<ReadonlySet<number>>(new Set());
  const [showsTimes, setShowsTimes] = useState(false);
  const [sought, setSought] = useState("");
  const [target, setTarget] = useState<{ line: number; isMarked: boolean }>();

  const total = source.total ?? 0;
  const sections = sectionsOf(source, step);
  const rows = new Rows(
    total,
    [...sections.values()].filter((section) => folded.has(section.line)),
  );

  function toggle(line: number) {
    setFolded(new Set(folded.has(line) ? [...folded].filter((each) => each !== line) : [...folded, line]));
    // Else a view that follows the end would leave the command behind.
    setTarget({ line, isMarked: false });
  }

  function goTo(line: number) {
    setFolded(new Set([...folded].filter((start) => line <= start || line >= (sections.get(start)?.end ?? 0))));
    setTarget({ line, isMarked: true });
  }

  const linked = Number(useSearchParams()[0].get("line"));
  const goToLinked = useEffectEvent(goTo);
  useEffect(() => {
    if (Number.isInteger(linked) && linked > 0) goToLinked(linked - 1);
  }, [linked]);

  const draw = (line: number) => (
    <LogLine
      key={line}
      number={line}
      line={source.line(line)}
      address={address}
      sought={sought}
      isTarget={line === target?.line && target.isMarked}
      startedMs={showsTimes ? step.started_ms : undefined}
      section={sections.get(line)}
      isFolded={folded.has(line)}
      toggle={() => toggle(line)}
    />
  );

  return (
    <section className="card log" aria-label={`Log of ${step.name}`}>
      <div className="log-bar">
        <h2>
          <StatusIcon state={step.state} /> {step.name}
        </h2>
        <LogSearch route={source.route} text={sought} onChange={setSought} goTo={goTo} />
        <div>
          <button
            type="button"
            className="quiet"
            title="Timestamps"
            aria-pressed={showsTimes}
            onClick={() => setShowsTimes(!showsTimes)}
          >
            <Icon name="pending" label="Timestamps" />
          </button>
          <button
            type="button"
            className="quiet"
            title="Fold all commands"
            aria-pressed={folded.size > 0}
            onClick={() => setFolded(new Set(folded.size > 0 ? [] : sections.keys()))}
          >
            <Icon name="fold" label="Fold all commands" />
          </button>
          <a className="button quiet" title="Download" href={href(`${source.route}/download`)} download>
            <Icon name="download" label="Download the log" />
          </a>
        </div>
      </div>
      <Problem error={source.error} retry={() => source.restart()} />
      {total > 0 && (
        <Viewport
          rows={rows}
          digits={String(total).length}
          target={target}
          want={(lines) => source.want(lines)}
          draw={draw}
        />
      )}
      {source.total === 0 && <Empty title={hasEnded(step.state) ? "This step has no log" : "No output yet"} />}
      {source.total === undefined && !source.error && <Loading />}
      <div className={`log-foot is-${step.state}`}>
        <span className={hasFailed(step.state) ? "status" : undefined}>
          {source.isInterrupted ? "The connection was lost. Reconnecting…" : outcomeOf(step)}
        </span>
        <span className="number">{count(total, "line")}</span>
      </div>
    </section>
  );
}

/** By their first lines, in the log's order. A command that still runs has no duration. */
function sectionsOf(source: LogSource, step: Step) {
  const commands = [...source.commands].sort(([a], [b]) => a - b);
  const length = step.finished_ms && step.started_ms ? step.finished_ms - step.started_ms : undefined;
  return new Map(
    commands.map(([line, start], index) => {
      const [end, finish] = commands[index + 1] ?? [Math.max(source.total ?? 0, line + 1), length];
      return [line, { line, end, durationMs: finish === undefined ? undefined : finish - start }];
    }),
  );
}

function outcomeOf(step: Step): string {
  if (step.reason) return capital(step.reason);
  if (step.state === "killed") return "Cancelled";
  return hasEnded(step.state) ? `Exit code ${step.exit_code}` : "Running";
}
