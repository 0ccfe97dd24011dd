import type { Pipeline, Workflow } from "../api/types";
import { spoken } from "../text/words";
import { pairsOf } from "../ui/Table";

/** Returns the name with the matrix values, which distinguish workflows of the same name. */
export function workflowName({ name, environ }: Pick<Workflow, "name" | "environ">): string {
  const values = pairsOf(environ);
  return values.length > 0 ? `${name} (${values.join(", ")})` : name;
}

/** The name of the workflow that a step belongs to. */
export function workflowNameOfStep(pipeline: Pipeline, stepId: number): string | undefined {
  const workflow = pipeline.workflows?.find(({ children }) => children.some((step) => step.id === stepId));
  return workflow && workflowName(workflow);
}

export type Origin = Pick<Pipeline, "event" | "author"> &
  Partial<Pick<Pipeline, "sender" | "cron" | "deploy_to" | "rerun_count">>;

/** What started a pipeline, and who did. */
export function originOf({ event, author, sender, cron, deploy_to, rerun_count }: Origin): string {
  const isDeployment = event === "deployment";
  const what = [spoken(event), cron, isDeployment && deploy_to && `to ${deploy_to}`].filter(Boolean).join(" ");

  // Deploying a deployment's commit again counts as a rerun, even to another target.
  if (rerun_count && !isDeployment) return sender ? `${what}, restarted by ${sender}` : `${what}, restarted`;

  // The commit's author did not start a scheduled run.
  const who = sender || (event === "cron" ? "" : author);
  return who ? `${what} by ${who}` : what;
}
