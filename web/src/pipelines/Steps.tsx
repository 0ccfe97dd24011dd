import { Link } from "wouter";
import type { Pipeline, Step, Workflow } from "../api/types";
import { Log } from "../logs/Log";
import { useRepository } from "../repositories/context";
import { capital } from "../text/words";
import { Empty } from "../ui/States";
import { hasFailed, StatusIcon, stateNames } from "../ui/Status";
import { Chips, pairsOf } from "../ui/Table";
import { Elapsed } from "../ui/Time";
import { pipelineAddress } from "./addresses";
import { type Focus, findFocus, stepsOf, workflowsOf } from "./focus";
import { Graph } from "./Graph";

export function Steps({ pipeline, pid }: { pipeline: Pipeline; pid?: number }) {
  const { repository } = useRepository();
  const address = pipelineAddress(repository.id, pipeline.number);
  const workflows = workflowsOf(pipeline);
  const focus = findFocus(pipeline, pid);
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
        {step?.started ? (
          <Log
            key={step.id}
            repoId={repository.id}
            number={pipeline.number}
            step={step}
            address={`${address}/${step.pid}`}
          />
        ) : (
          <NoLog {...focus} />
        )}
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
        <StatusIcon state={step.state} />
        <span className="step-name">
          {step.name}
          {step.state === "skipped" && <small>{step.reason}</small>}
        </span>
        <Elapsed from={step.started_ms} to={step.finished_ms} />
      </Link>
    </li>
  );
}

function NoLog({ workflow, step }: Focus) {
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
