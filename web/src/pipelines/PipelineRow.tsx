import { Link } from "wouter";
import type { Pipeline } from "../api/types";
import { Icon } from "../ui/Icon";
import { StatusIcon } from "../ui/Status";
import { Ago, Elapsed } from "../ui/Time";
import { pipelineAddress } from "./addresses";
import { type Origin, originOf } from "./names";

type Summary = Origin &
  Pick<Pipeline, "number" | "status" | "title" | "branch" | "ref" | "commit" | "created" | "started" | "finished">;

export const pullRequestOf = ({ ref }: Pick<Pipeline, "ref">) =>
  /^refs\/(?:pull|merge-requests)\/(\d+)\//.exec(ref)?.[1];

export function RefName({ pipeline }: { pipeline: Pick<Pipeline, "ref" | "branch"> }) {
  const tag = /^refs\/tags\/(.*)/.exec(pipeline.ref)?.[1];
  return (
    <span>
      <Icon name={tag ? "tag" : "branch"} label={tag ? "Tag" : "Branch"} />
      {pullRequestOf(pipeline) && `PR ${pullRequestOf(pipeline)} into `}
      {tag ?? pipeline.branch}
    </span>
  );
}

/** With `repoName`, the row is for lists across repositories, and shows fewer details. */
export function PipelineRow({ pipeline, repoId, repoName }: { pipeline: Summary; repoId: number; repoName?: string }) {
  return (
    <li className="row">
      <StatusIcon state={pipeline.status} />
      <div className="row-text">
        <Link href={pipelineAddress(repoId, pipeline.number)} className="row-link">
          {pipeline.title || "No message"}
        </Link>
        <div className="facts">
          <span>
            {repoName} #{pipeline.number}
          </span>
          <RefName pipeline={pipeline} />
          {!repoName && (
            <>
              <span className="wide-only">
                <Icon name="commit" label="Commit" />
                <code>{pipeline.commit.slice(0, 8)}</code>
              </span>
              <span>{originOf(pipeline)}</span>
            </>
          )}
        </div>
      </div>
      <div className="row-end">
        <Elapsed from={pipeline.started * 1000} to={pipeline.finished * 1000} />
        <Ago seconds={pipeline.created} />
      </div>
    </li>
  );
}
