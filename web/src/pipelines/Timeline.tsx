import { Link } from "wouter";
import type { Pipeline, Step, Workflow } from "../api/types";
import { useRepository } from "../repositories/context";
import { duration } from "../text/time";
import { Card } from "../ui/Page";
import { Empty } from "../ui/States";
import { hasEnded, lookOfStep, StepIcon } from "../ui/Status";
import { useNow } from "../ui/Time";
import { pipelineAddress } from "./addresses";
import { criticalPath } from "./criticalPath";
import { workflowName } from "./names";

export function Timeline({ pipeline }: { pipeline: Pipeline }) {
  const { repository } = useRepository();
  const now = useNow(hasEnded(pipeline.status) ? undefined : 1000);
  const workflows = (pipeline.workflows ?? []).filter((workflow) => workflow.queued_ms && !workflow.kept_from);
  if (workflows.length === 0)
    return (
      <div className="card">
        <Empty title="Nothing has been queued" />
      </div>
    );

  const start = Math.min(...workflows.map((workflow) => workflow.queued_ms ?? now));
  const length = Math.max(...workflows.map((workflow) => workflow.finished_ms ?? now), start + 1) - start;
  const span = (from: number, to: number) => ({
    left: `${(100 * (from - start)) / length}%`,
    width: `${(100 * (to - from)) / length}%`,
  });
  const waitOf = (workflow: Workflow) =>
    [workflow.queued_ms ?? now, workflow.started_ms ?? workflow.finished_ms ?? now] as const;
  const path = criticalPath(workflows);
  const critical = path.flatMap((pid) => workflows.filter((workflow) => workflow.pid === pid));
  const queued = critical.map(waitOf).reduce((sum, [from, to]) => sum + to - from, 0);

  function lane(part: Workflow | Step, wait?: readonly [number, number]) {
    const end = part.finished_ms ?? now;
    return (
      <Link
        key={part.pid}
        href={`${pipelineAddress(repository.id, pipeline.number)}/${part.pid}`}
        className={`lane ${lookOfStep(part).tone}`}
      >
        <span className="lane-name">
          <StepIcon step={part} />
          <span>{workflowName(part)}</span>
          {path.includes(part.pid) && <span className="unseen">On the critical path</span>}
        </span>
        <span className="track">
          {wait && (
            <span className="bar queued" style={span(...wait)} title={`Queued for ${duration(wait[1] - wait[0])}`} />
          )}
          {part.started_ms && <span className="bar" style={span(part.started_ms, end)} />}
        </span>
        <span className="number muted">{part.started_ms && duration(end - part.started_ms)}</span>
      </Link>
    );
  }

  const legend = (
    <div className="facts legend">
      <span>
        <span className="bar queued" />
        Queued
      </span>
      <span>
        <span className="bar critical" />
        Critical path
      </span>
    </div>
  );
  const chain = critical.map(workflowName).join(" → ");
  return (
    <Card title="Timeline" about={`Critical path: ${chain}, with ${duration(queued)} in the queue.`} actions={legend}>
      <div className="lane axis" aria-hidden="true">
        <span />
        <span>
          <span>0</span>
          <span className="wide-only">{duration(length / 2)}</span>
          <span>{duration(length)}</span>
        </span>
      </div>
      {workflows.map((workflow) => (
        <div key={workflow.id} className={path.includes(workflow.pid) ? "lanes on-path" : "lanes"}>
          {lane(workflow, waitOf(workflow))}
          {workflow.children.filter((step) => step.started_ms).map((step) => lane(step))}
        </div>
      ))}
    </Card>
  );
}
