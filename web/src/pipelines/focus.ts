import type { Pipeline, RunState, Step, Workflow } from "../api/types";
import { hasFailed } from "../ui/Status";

export interface Focus {
  workflow: Workflow;
  /** Undefined if the page should show the workflow itself. */
  step?: Step;
}

export const workflowsOf = (pipeline: Pipeline) => [
  ...(pipeline.workflows ?? []),
  ...(pipeline.filtered_workflows ?? []),
];

export const stepsOf = (workflow: Workflow) =>
  [...workflow.children, ...(workflow.filtered_steps ?? [])].sort((a, b) => a.pid - b.pid);

/**
 * Returns the item in the URL, or else the most relevant item: the failure, or what is running, was stopped or ran
 * last.
 */
export function findFocus(pipeline: Pipeline, pid?: number): Focus | undefined {
  const workflows = workflowsOf(pipeline);
  for (const workflow of workflows) {
    const step = stepsOf(workflow).find((each) => each.pid === pid);
    if (step) return { workflow, step };
  }

  const workflow = workflows.find((each) => each.pid === pid) ?? workflowOfNote(pipeline) ?? workflows[0];
  return workflow && { workflow, step: stepOfNote(workflow) };
}

/** Later failures often follow from the first. */
const firstToEnd = <T extends Workflow | Step>(parts: T[]) =>
  parts.toSorted((a, b) => (a.finished_ms ?? Number.MAX_VALUE) - (b.finished_ms ?? Number.MAX_VALUE))[0];

function workflowOfNote({ status, workflows }: Pipeline): Workflow | undefined {
  const all = workflows ?? [];
  const inState = (state: RunState) => all.filter((workflow) => workflow.state === state);

  // A cancellation skips the workflows that had not started.
  const skipped = status === "killed" ? inState("skipped") : [];
  return (
    firstToEnd(all.filter((workflow) => hasFailed(workflow.state) || failureOf(workflow))) ??
    inState("running")[0] ??
    inState("declined")[0] ??
    inState("killed")[0] ??
    skipped.find((workflow) => workflow.reason?.includes("cancelled")) ??
    skipped[0] ??
    all.findLast((workflow) => workflow.started)
  );
}

/** Returns the step that failed the workflow. */
function failureOf({ state, children }: Workflow): Step | undefined {
  const failed = children.filter((step) => hasFailed(step.state) && !step.failure_ignored);
  const certain = firstToEnd(failed.filter((step) => step.failure_ignored === false && step.type !== "service"));

  // An imported or old step does not record whether its failure was ignored. The last failure most likely was not.
  return certain ?? (hasFailed(state) ? failed.at(-1) : undefined);
}

function stepOfNote(workflow: Workflow): Step | undefined {
  const started = workflow.children.filter((step) => step.started);
  return (
    failureOf(workflow) ??
    started.findLast((step) => (step.state === "running" || step.state === "killed") && step.type !== "service") ??
    started.findLast((step) => step.type === "commands" || step.type === "plugin") ??
    started.at(-1)
  );
}
