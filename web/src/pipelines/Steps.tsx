import { useEffect, useRef, useState } from "react";
import { Link, useSearchParams } from "wouter";
import type { Pipeline, Step, Workflow } from "../api/types";
import { Log } from "../logs/Log";
import { useRepository } from "../repositories/context";
import { capital } from "../text/words";
import { Empty } from "../ui/States";
import { hasFailed, StepIcon, stateNames } from "../ui/Status";
import { Chips, pairsOf } from "../ui/Table";
import { Elapsed } from "../ui/Time";
import { pipelineAddress } from "./addresses";
import { DeleteLog } from "./Deleting";
import { type Focus, findFocus, stepsOf, workflowsOf } from "./focus";
import { Graph } from "./Graph";

export function Steps({ pipeline, pid }: { pipeline: Pipeline; pid?: number }) {
  const { repository } = useRepository();
  const address = pipelineAddress(repository.id, pipeline.number);
  const workflows = workflowsOf(pipeline);

  // The page follows the pipeline from step to step, until the reader uses a log or goes to another address.
  const [pinned, setPinned] = useState<{ addressed?: number; pid: number }>();
  if (pinned && pinned.addressed !== pid) setPinned(undefined);
  const focus = findFocus(pipeline, pinned?.pid ?? pid);

  // Where the window is too small for all, a failure or a linked line matters more than the header.
  const panel = useRef<HTMLDivElement>(null);
  const isLinked = useSearchParams()[0].has("line");
  const [isUrgent] = useState(isLinked || (!!focus?.step && hasFailed(focus.step.state)));
  useEffect(() => {
    // Wait a frame, because a new page is first scrolled to its top.
    const frame = requestAnimationFrame(() => isUrgent && panel.current?.scrollIntoView({ block: "nearest" }));
    return () => cancelAnimationFrame(frame);
  }, [isUrgent]);

  if (!focus)
    return (
      <div className="card">
        <Empty title="This pipeline has no workflows" />
      </div>
    );

  const { workflow, step } = focus;
  return (
    <>
      {workflows.length > 1 && <Graph workflows={workflows} current={workflow} address={address} />}
      <div className="steps">
        <nav className="card step-list" aria-label="Steps">
          <WorkflowSummary workflow={workflow} />
          <ul>
            {stepsOf(workflow).map((each) => (
              <StepLink key={each.id} step={each} address={address} isCurrent={each === step} />
            ))}
          </ul>
        </nav>
        <div ref={panel} className="step-panel">
          {step?.started && !step.log_deleted && !pipeline.logs_expired ? (
            <Log
              key={step.id}
              repoId={repository.id}
              number={pipeline.number}
              step={step}
              address={`${address}/${step.pid}`}
              onUse={() => pinned || setPinned({ addressed: pid, pid: step.pid })}
            >
              <DeleteLog pipeline={pipeline} step={step} />
            </Log>
          ) : (
            <NoLog {...focus} />
          )}
        </div>
      </div>
    </>
  );
}

function WorkflowSummary({ workflow }: { workflow: Workflow }) {
  const { repository } = useRepository();
  return (
    <div className="card-header">
      <div>
        <h2>{workflow.name}</h2>
        <Chips items={pairsOf(workflow.environ)} />
        {workflow.reason && <small>{capital(workflow.reason)}</small>}
        {workflow.reviewed_by && (
          <small>
            {workflow.state === "declined" ? "Declined" : "Approved"} by {workflow.reviewed_by}
          </small>
        )}
        {!!workflow.kept_from && (
          <small>
            Kept from{" "}
            <Link href={`${pipelineAddress(repository.id, workflow.kept_from)}/${workflow.pid}`}>
              #{workflow.kept_from}
            </Link>
          </small>
        )}
      </div>
    </div>
  );
}

function StepLink({ step, address, isCurrent }: { step: Step; address: string; isCurrent: boolean }) {
  return (
    <li>
      <Link href={`${address}/${step.pid}`} aria-current={isCurrent ? "step" : undefined}>
        <StepIcon step={step} />
        <span className="step-name">
          {step.name}
          {step.state === "skipped" && <small>{step.reason}</small>}
          {step.failure_ignored && <small>Failure ignored</small>}
        </span>
        <Elapsed from={step.started_ms} to={step.finished_ms} />
      </Link>
    </li>
  );
}

function NoLog({ workflow, step }: Focus) {
  if (step?.started) {
    return (
      <div className="card no-log">
        <Empty title={`The log of ${step.name} ${step.log_deleted ? "was deleted" : "has expired"}`}>
          {!step.log_deleted && "The server keeps logs for a limited time. "}
          {step.reason ? capital(step.reason) : step.state !== "killed" && `Its exit code was ${step.exit_code}.`}
        </Empty>
      </div>
    );
  }

  const subject = step ?? workflow;
  const reason = subject.reason ?? workflow.reason;
  const fallback = subject.state === "pending" || hasFailed(subject.state) ? "It has not started." : "";
  return (
    <div className="card no-log">
      <Empty title={`${subject.name}: ${stateNames[subject.state].toLowerCase()}`}>
        {reason ? capital(reason) : fallback}
      </Empty>
    </div>
  );
}
