import "./repository.css";
import { Link } from "wouter";
import { useGet } from "../api/queries";
import type { Schemas } from "../api/types";
import { pipelineAddress } from "../pipelines/addresses";
import { dateTime, duration } from "../text/time";
import { count } from "../text/words";
import { Card } from "../ui/Page";
import { Empty, Loaded } from "../ui/States";
import { hasEnded, hasFailed, stateNames } from "../ui/Status";
import { Ago } from "../ui/Time";
import { useRepository } from "./context";

export function HistoryChart({ branch }: { branch: string }) {
  const { repository } = useRepository();
  const history = useGet(`/api/repos/${repository.id}/history`, { branch, limit: 50 }, { live: true });
  return (
    <Card title={branch ? `History of ${branch}` : "History"}>
      <Loaded result={history}>
        {(results) => <Chart results={results.filter((result) => hasEnded(result.status)).toReversed()} />}
      </Loaded>
    </Card>
  );
}

function Chart({ results }: { results: Schemas["PipelineResult"][] }) {
  const { repository } = useRepository();
  if (results.length === 0) return <Empty title="Nothing to chart">No pipeline has run to its end.</Empty>;

  // A pipeline that never started, as when its config is refused, has a result and no duration.
  const times = results.flatMap((result) => result.duration_ms ?? []).sort((a, b) => a - b);
  const longest = Math.max(...times, 1);
  const passed = results.filter((result) => result.status === "success").length;
  const judged = passed + results.filter((result) => hasFailed(result.status)).length;
  return (
    <div className="form">
      <dl className="figures">
        <div>
          <dt>Passed</dt>
          <dd title={`${passed} of the ${count(judged, "pipeline")} that passed, failed or ended in an error`}>
            {judged > 0 ? `${Math.round((100 * passed) / judged)}%` : "–"}
          </dd>
        </div>
        <div>
          <dt>Median</dt>
          <dd>{times.length > 0 ? duration(times[times.length >> 1] ?? 0) : "–"}</dd>
        </div>
        <div>
          <dt>Longest</dt>
          <dd>{times.length > 0 ? duration(longest) : "–"}</dd>
        </div>
      </dl>
      <div>
        <div className="chart">
          {results.map(({ number, status, created, duration_ms }) => (
            <Link
              key={number}
              href={pipelineAddress(repository.id, number)}
              className={`is-${status}`}
              tabIndex={-1}
              style={{ height: `${(100 * (duration_ms ?? 0)) / longest}%` }}
              title={`#${number}: ${stateNames[status]}${duration_ms == null ? "" : ` in ${duration(duration_ms)}`}, ${dateTime(created)}`}
            />
          ))}
        </div>
        <div className="chart-axis">
          <span>Durations of {count(results.length, "pipeline")}</span>
          <Ago seconds={results.at(-1)?.created} />
        </div>
      </div>
    </div>
  );
}
