import type { Pipeline, Step, Workflow } from "../api/types";
import { hasFailed } from "../ui/Status";

export interface Focus {
  workflow: Workflow;
  /** None if the workflow itself is what there is to tell of. */
  step?: Step;
}

export const workflowsOf = (pipeline: Pipeline) => [
  ...(pipeline.workflows ?? []),
  ...(pipeline.filtered_workflows ?? []),
];

export const stepsOf = (workflow: Workflow) =>
  [...workflow.children, ...(workflow.filtered_steps ?? [])].sort((a, b) => a.pid - b.pid);

/** What the address names; else what a visitor came for: the failure, what is running, or what ran last. */
export function findFocus(pipeline: Pipeline, pid?: number): Focus | undefined {
  const workflows = workflowsOf(pipeline);
  for (const workflow of workflows) {
    const step = stepsOf(workflow).find((each) => each.pid === pid);
    if (step) return { workflow, step };
  }

  const workflow =
    workflows.find((each) => each.pid === pid) ??
    workflows.find((each) => hasFailed(each.state)) ??
    workflows.find((each) => each.state === "running") ??
    workflows.findLast((each) => each.started) ??
    workflows[0];
  return workflow && { workflow, step: stepOfNote(workflow) };
}

function stepOfNote({ state, children }: Workflow): Step | undefined {
  // The failure that stopped it comes after any that were ignored.
  const failed = hasFailed(state) ? children.findLast((step) => hasFailed(step.state)) : undefined;
  const started = children.filter((step) => step.started);
  return (
    failed ??
    started.findLast((step) => step.state === "running" && step.type !== "service") ??
    started.findLast((step) => step.type === "commands" || step.type === "plugin") ??
    started.at(-1)
  );
}
