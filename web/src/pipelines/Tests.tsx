import { usePageNumber } from "../api/queries";
import type { Reply } from "../api/routes";
import type { Pipeline } from "../api/types";
import { duration } from "../text/time";
import { Icon } from "../ui/Icon";
import { Linked } from "../ui/Linked";
import { Card } from "../ui/Page";
import { Sliced } from "../ui/Paged";
import { Empty } from "../ui/States";
import { Table } from "../ui/Table";
import type { PipelineRoute } from "./addresses";
import { workflowNameOfStep } from "./names";

type Report = Reply<"get", `${PipelineRoute}/reports`>[number];

/** Two tests may have the same name. */
const numbered = <T,>(items: T[]) => items.map((item, key) => ({ ...item, key }));

export function Tests({ pipeline, reports }: { pipeline: Pipeline; reports: Report[] }) {
  const empty = (
    <div className="card">
      <Empty title="No test reports">
        A step with <code>{"reports: {junit: GLOB}"}</code> shows its results here.
      </Empty>
    </div>
  );
  const failedFirst = reports.toSorted((a, b) => b.failed + b.errors - a.failed - a.errors);
  return (
    <Sliced items={failedFirst} number={usePageNumber()} empty={empty}>
      {(items) => items.map((report) => <StepReport key={report.step_id} pipeline={pipeline} report={report} />)}
    </Sliced>
  );
}

function StepReport({ pipeline, report }: { pipeline: Pipeline; report: Report }) {
  const broken = report.failed + report.errors;
  const figures = {
    Passed: report.tests - broken - report.skipped,
    Failed: report.failed,
    Errors: report.errors,
    Skipped: report.skipped,
    Time: duration(report.seconds * 1000),
  };
  return (
    <Card title={`${workflowNameOfStep(pipeline, report.step_id) ?? report.workflow} / ${report.step}`}>
      <dl className="figures form">
        {Object.entries(figures).map(([name, value]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{value.toLocaleString("en")}</dd>
          </div>
        ))}
      </dl>
      <Sliced items={numbered(report.failures)} empty={null}>
        {(failures) =>
          failures.map((failure) => (
            <details key={failure.key} className="entry is-failure" open={failure.key === 0}>
              <summary>
                <Icon name="failure" className="status" label="Failed" /> <strong>{failure.name}</strong>{" "}
                <span className="muted">{failure.suite}</span>
              </summary>
              <p>
                <Linked text={failure.message ?? ""} />
              </p>
              {failure.details && <pre className="source">{failure.details}</pre>}
            </details>
          ))
        }
      </Sliced>
      {broken > report.failures.length && (
        <p className="entry muted">Only the first {report.failures.length} failures were kept.</p>
      )}
      {report.slowest.length > 0 && (
        <Table
          items={numbered(report.slowest)}
          keyOf={(test) => test.key}
          columns={{
            "Slowest tests": (test) => test.name,
            Suite: (test) => <span className="muted">{test.suite}</span>,
            Time: (test) => <span className="number">{duration(test.seconds * 1000)}</span>,
          }}
        />
      )}
    </Card>
  );
}
