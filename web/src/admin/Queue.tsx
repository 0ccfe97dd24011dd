import { Link } from "wouter";
import { api } from "../api/client";
import { useChange, useGet, usePageNumber } from "../api/queries";
import type { RunState, Schemas } from "../api/types";
import { pipelineAddress } from "../pipelines/addresses";
import { count, sentence } from "../text/words";
import { Card } from "../ui/Page";
import { Sliced } from "../ui/Paged";
import { Empty, Loaded, Problem } from "../ui/States";
import { StatusIcon } from "../ui/Status";
import { Chips, pairsOf, Table } from "../ui/Table";
import { Ago } from "../ui/Time";

export function Queue() {
  const result = useGet("/api/queue/info", {}, { live: true, refetchInterval: 5000 });
  return <Loaded result={result}>{(queue) => <Tasks queue={queue} />}</Loaded>;
}

function Tasks({ queue }: { queue: Schemas["QueueInfo"] }) {
  const toggle = useChange((verb: "pause" | "resume") => api.post(`/api/queue/${verb}`));
  const number = usePageNumber();
  const as = (state: RunState, tasks: Schemas["QueueTask"][]) => tasks.map((task) => ({ ...task, state }));
  const tasks = [...as("running", queue.running), ...as("pending", [...queue.pending, ...queue.waiting_on_deps])];
  const { stats } = queue;
  const about = [
    `${stats.running_count} running`,
    `${stats.pending_count} waiting for an agent`,
    `${stats.waiting_on_deps_count} waiting for other workflows`,
    count(stats.worker_count, "free slot"),
  ].join(" · ");
  const actions = (
    <>
      {queue.paused && <span className="badge toned is-blocked">Paused: nothing is handed out</span>}
      <button type="button" disabled={queue.paused} onClick={() => toggle.mutate("pause")}>
        Pause
      </button>
      <button type="button" disabled={!queue.paused} onClick={() => toggle.mutate("resume")}>
        Resume
      </button>
    </>
  );

  return (
    <Card title="Queue" about={about} actions={actions}>
      <Problem error={toggle.error} />
      <Sliced items={tasks} number={number} empty={<Empty title="The queue is empty" />}>
        {(items) => (
          <Table
            items={items}
            keyOf={(task) => task.id}
            columns={{
              Workflow: (task) => (
                <>
                  <StatusIcon state={task.state} />{" "}
                  <Link href={`${pipelineAddress(task.repo_id, task.pipeline_number)}/${task.pid}`}>
                    {task.name} of #{task.pipeline_number}
                  </Link>
                </>
              ),
              Where: (task) => task.agent_name || sentence(task.reason ?? ""),
              Labels: (task) => <Chips items={pairsOf(task.labels)} none="None" />,
              Created: (task) => <Ago seconds={task.created} />,
            }}
          />
        )}
      </Sliced>
    </Card>
  );
}
