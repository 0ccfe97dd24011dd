import { useEffect, useMemo, useRef } from "react";
import { Link } from "wouter";
import type { Workflow } from "../api/types";
import { lookOfStep, StatusIcon } from "../ui/Status";
import { pairsOf } from "../ui/Table";
import { Elapsed } from "../ui/Time";
import { layOut, nodeSize, type Shape } from "./graphLayout";

interface Props {
  workflows: Workflow[];
  current: Workflow;
  address: string;
}

// With more edges than this, the graph is slow to lay out and too dense to read.
const maxEdges = 400;

export function Graph({ workflows, current, address }: Props) {
  const frame = useRef<HTMLElement>(null);
  const pids = new Set(workflows.map((workflow) => workflow.pid));
  const shape: Shape = workflows.map(({ pid, depends_on }) => [pid, depends_on.filter((need) => pids.has(need))]);
  const edges = shape.reduce((sum, [, needs]) => sum + needs.length, 0);

  // The key is the shape as text, so the graph is laid out again only when the shape changes, not on a status change.
  const key = edges > 0 && edges <= maxEdges ? JSON.stringify(shape) : undefined;
  const drawing = useMemo(() => (key ? layOut(JSON.parse(key)) : undefined), [key]);

  useEffect(() => {
    const node = frame.current?.querySelector<HTMLElement>(`[data-pid="${current.pid}"]`);
    if (!frame.current || !node) return;
    const { clientWidth, clientHeight } = frame.current;
    frame.current.scrollTo(node.offsetLeft - (clientWidth - nodeSize.width) / 2, node.offsetTop - clientHeight / 3);
  }, [current.pid]);

  return (
    <nav ref={frame} className="card graph" aria-label="Workflows">
      <div className={drawing ? "drawn" : "listed"} style={drawing?.size}>
        {drawing && (
          <svg aria-hidden="true">
            {drawing.paths.map((path) => (
              <path key={path} d={path} />
            ))}
          </svg>
        )}
        {workflows.map((workflow) => (
          <Link
            key={workflow.id}
            href={`${address}/${workflow.pid}`}
            className={`node is-${workflow.state}${workflow.kept_from ? " kept" : ""}`}
            data-pid={workflow.pid}
            style={{ ...nodeSize, ...drawing?.placeOf(workflow.pid) }}
            aria-current={workflow === current ? "true" : undefined}
            title={[workflow.name, ...pairsOf(workflow.environ), workflow.reason].filter(Boolean).join("\n")}
          >
            <StatusIcon state={workflow.state} />
            <strong>{workflow.name}</strong>
            <Elapsed from={workflow.started_ms} to={workflow.finished_ms} />
            {workflow.environ && <small className="values">{Object.values(workflow.environ).join(", ")}</small>}
            <Progress workflow={workflow} />
          </Link>
        ))}
      </div>
    </nav>
  );
}

function Progress({ workflow }: { workflow: Workflow }) {
  if (workflow.state === "skipped") return <small>{workflow.reason}</small>;
  if (workflow.kept_from) return <small>Kept from #{workflow.kept_from}</small>;
  return (
    <span className="pips">
      {workflow.children.map((step) => (
        <span key={step.id} className={lookOfStep(step).tone} title={`${step.name}: ${lookOfStep(step).name}`} />
      ))}
    </span>
  );
}
