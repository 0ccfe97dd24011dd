import type { Workflow } from "../api/types";

type Timed = Pick<Workflow, "pid" | "depends_on" | "finished_ms">;

/** Returns the pids of the critical path: the last workflow to finish, its last dependency to finish, and so on. */
export function criticalPath(workflows: Timed[]): number[] {
  const end = (workflow: Timed) => workflow.finished_ms ?? Number.MAX_SAFE_INTEGER;
  const lastOf = (some: Timed[]) => some.toSorted((a, b) => end(a) - end(b)).at(-1);
  const path: number[] = [];
  for (let link = lastOf(workflows); link; ) {
    const { pid, depends_on } = link;
    path.unshift(pid);
    link = lastOf(workflows.filter((workflow) => depends_on.includes(workflow.pid)));
  }

  return path;
}
