import type { RunState } from "../api/types";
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

export function StatusBadge({ state }: { state: RunState }) {
  return (
    <span className={`badge toned is-${state}`}>
      <Icon name={state} className={`status is-${state}`} />
      {stateNames[state]}
    </span>
  );
}
