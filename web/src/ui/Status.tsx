import type { RunState, Step } from "../api/types";
import { Icon } from "./Icon";

export const stateNames: Record<RunState, string> = {
  pending: "Pending",
  blocked: "Needs approval",
  running: "Running",
  success: "Passed",
  failure: "Failed",
  error: "Error",
  killed: "Cancelled",
  declined: "Declined",
  skipped: "Skipped",
};

export const hasEnded = (state: RunState) => state !== "pending" && state !== "blocked" && state !== "running";

export const hasFailed = (state: RunState) => state === "failure" || state === "error";

export function StatusIcon({ state }: { state: RunState }) {
  return <Icon name={state} label={stateNames[state]} className={`status is-${state}`} />;
}

/** An ignored failure has the tone of a warning, so that it is not taken for the failure that counts. */
export const lookOfStep = ({ state, failure_ignored }: Pick<Step, "state" | "failure_ignored">) =>
  failure_ignored
    ? { icon: "ignored" as const, name: "Failed, ignored", tone: "is-blocked" }
    : { icon: state, name: stateNames[state], tone: `is-${state}` };

export function StepIcon({ step }: { step: Pick<Step, "state" | "failure_ignored"> }) {
  const { icon, name, tone } = lookOfStep(step);
  return <Icon name={icon} label={name} className={`status ${tone}`} />;
}

export function StatusBadge({ state }: { state: RunState }) {
  return (
    <span className={`badge toned is-${state}`}>
      <Icon name={state} className={`status is-${state}`} />
      {stateNames[state]}
    </span>
  );
}
