import "./log.css";
import { type ReactNode, useEffect, useEffectEvent, useRef, useState, useSyncExternalStore } from "react";
import { useSearchParams } from "wouter";
import { href } from "../api/client";
import type { Step } from "../api/types";
import { capital, count } from "../text/words";
import { Icon, type IconName } from "../ui/Icon";
import { Empty, Loading, Problem } from "../ui/States";
import { hasEnded, hasFailed, StepIcon } from "../ui/Status";
import { store, stored } from "../ui/stored";
import { parseLine, textOf } from "./ansi";
import { LogLine } from "./LogLine";
import { LogSearch } from "./LogSearch";
import { LogSource } from "./LogSource";
import { Rows } from "./rows";
import { Viewport } from "./Viewport";

interface Props {
  repoId: number;
  number: number;
  step: Step;
  /** The URL of the step's page. */
  address: string;
  /** Called when the reader scrolls, clicks or types in the log. */
  onUse: () => void;
  /** Further actions on the log. */
  children?: ReactNode;
}

export function Log({ repoId, number, step, address, onUse, children }: Props) {
  const [source] = useState(() => new LogSource(repoId, number, step.id, hasEnded(step.state)));
  useSyncExternalStore(source.subscribe, () => source.version);
  const [folded, setFolded] = useState<ReadonlySet<number>>(new Set());
  const [showsTimes, setShowsTimes] = useState(false);
  const [wraps, setWraps] = useState(() => stored("wrap") === "true");
  const [isTall, setTall] = useState(false);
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
    // Otherwise a view that follows the end of the log would scroll past the command.
    setTarget({ line, isMarked: false });
  }

  function goTo(line: number) {
    setFolded(new Set([...folded].filter((start) => line <= start || line >= (sections.get(start)?.end ?? 0))));
    setTarget({ line, isMarked: true });
  }

  function toggleWrapping() {
    setWraps(!wraps);
    store("wrap", String(!wraps));
  }

  const card = useRef<HTMLElement>(null);
  useEffect(() => {
    if (isTall) card.current?.scrollIntoView({ block: "nearest" });
  }, [isTall]);

  function textOfLine(number: number) {
    const line = source.line(number);
    return line && textOf(parseLine(line.text).runs);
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
      style={source.styleOf(line)}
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
    <section
      ref={card}
      className={isTall ? "card log tall" : "card log"}
      aria-label={`Log of ${step.name}`}
      onPointerDown={onUse}
      onWheel={onUse}
      onFocus={onUse}
    >
      <div className="log-bar">
        <h2>
          <StepIcon step={step} /> {step.name}
        </h2>
        <LogSearch route={source.route} total={total} text={sought} onChange={setSought} goTo={goTo} />
        <div>
          <Toggle label="Fill the window" icon="enlarge" isOn={isTall} onClick={() => setTall(!isTall)} />
          <Toggle label="Wrap lines" icon="wrap" isOn={wraps} onClick={toggleWrapping} />
          <Toggle label="Timestamps" icon="pending" isOn={showsTimes} onClick={() => setShowsTimes(!showsTimes)} />
          <Toggle
            label="Fold all commands"
            icon="fold"
            isOn={folded.size > 0}
            onClick={() => setFolded(new Set(folded.size > 0 ? [] : sections.keys()))}
          />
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
          wraps={wraps}
          target={target}
          want={(lines) => source.want(lines)}
          draw={draw}
          textOf={textOfLine}
          onScroll={onUse}
        />
      )}
      {source.total === 0 && <Empty title={hasEnded(step.state) ? "This step has no log" : "No output yet"} />}
      {source.total === undefined && !source.error && <Loading />}
      <div className={`log-foot is-${step.state}`}>
        <span className={hasFailed(step.state) && !step.failure_ignored ? "status" : undefined}>
          {source.isInterrupted ? "The connection was lost. Reconnecting…" : outcomeOf(step)}
          {step.failure_ignored && "; the failure is ignored"}
        </span>
        {total > 0 && children}
        <span className="number">{count(total, "line")}</span>
      </div>
    </section>
  );
}

function Toggle({ label, icon, isOn, onClick }: { label: string; icon: IconName; isOn: boolean; onClick: () => void }) {
  return (
    <button type="button" className="quiet" title={label} aria-pressed={isOn} onClick={onClick}>
      <Icon name={icon} label={label} />
    </button>
  );
}

/** Returns the sections in log order, keyed by first line. A running command has no duration. */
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
