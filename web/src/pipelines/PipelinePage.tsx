import "./pipeline.css";
import { useGet } from "../api/queries";
import type { Pipeline } from "../api/types";
import { useRepository } from "../repositories/context";
import { NotFound, Sections } from "../ui/Page";
import { Loaded } from "../ui/States";
import { Approvals } from "./Approvals";
import { Artifacts } from "./Artifacts";
import { pipelineAddress, pipelineRoute } from "./addresses";
import { Changes } from "./Changes";
import { Config, Diagnostics } from "./Config";
import { PipelineHeader } from "./PipelineHeader";
import { Steps } from "./Steps";
import { Tests } from "./Tests";
import { Timeline } from "./Timeline";

/** The part is a tab's name, or the pid of a workflow or step, as in Woodpecker's addresses. */
export function PipelinePage({ number, part }: { number: number; part: string }) {
  const { repository } = useRepository();
  const isNumber = Number.isInteger(number);
  const result = useGet(pipelineRoute(repository.id, number), {}, { live: "pushed", enabled: isNumber });
  return isNumber ? (
    <Loaded result={result}>{(pipeline) => <Parts pipeline={pipeline} part={part} />}</Loaded>
  ) : (
    <NotFound />
  );
}

function Parts({ pipeline, part }: { pipeline: Pipeline; part: string }) {
  const { repository } = useRepository();
  const route = pipelineRoute(repository.id, pipeline.number);
  const reports = useGet(`${route}/reports`, {}, { live: true });
  const artifacts = useGet(`${route}/artifacts`, {}, { live: true });
  const pid = /^\d+$/.test(part) ? Number(part) : undefined;
  const tests = reports.data?.reduce((sum, report) => sum + report.tests, 0);
  return (
    <div className="stack pipeline-page">
      <PipelineHeader pipeline={pipeline} />
      <Approvals pipeline={pipeline} />
      <Diagnostics problems={pipeline.errors.filter((problem) => !problem.is_warning)} />
      <Sections
        base={pipelineAddress(repository.id, pipeline.number)}
        label="Pipeline"
        look="tabs"
        current={pid === undefined ? part : ""}
        sections={[
          { path: "", name: "Steps", content: <Steps pipeline={pipeline} pid={pid} /> },
          { path: "timeline", name: "Timeline", content: <Timeline pipeline={pipeline} /> },
          {
            path: "tests",
            name: "Tests",
            count: tests,
            content: <Loaded result={reports}>{(all) => <Tests pipeline={pipeline} reports={all} />}</Loaded>,
          },
          {
            path: "artifacts",
            name: "Artifacts",
            count: artifacts.data?.length,
            content: (
              <Loaded result={artifacts}>
                {(all) => <Artifacts pipeline={pipeline} route={route} artifacts={all} />}
              </Loaded>
            ),
          },
          {
            path: "changed-files",
            name: "Changes",
            count: pipeline.changed_files?.length,
            content: <Changes pipeline={pipeline} />,
          },
          {
            path: "config",
            name: "Config",
            count: pipeline.errors.length,
            content: <Config route={route} pipeline={pipeline} />,
          },
        ]}
      />
    </div>
  );
}
