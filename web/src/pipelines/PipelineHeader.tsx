import { Link } from "wouter";
import type { Pipeline } from "../api/types";
import { crumbsTo, useRepository } from "../repositories/context";
import { isWebAddress } from "../text/links";
import { count } from "../text/words";
import { Icon } from "../ui/Icon";
import { Linked } from "../ui/Linked";
import { useTitle } from "../ui/Page";
import { StatusBadge, stateNames } from "../ui/Status";
import { Ago, Elapsed } from "../ui/Time";
import { pipelineAddress } from "./addresses";
import { originOf } from "./names";
import { PipelineActions } from "./PipelineActions";
import { pullRequestOf, RefName } from "./PipelineRow";

export function PipelineHeader({ pipeline }: { pipeline: Pipeline }) {
  const { repository } = useRepository();
  useTitle(`${stateNames[pipeline.status]}: ${repository.full_name} #${pipeline.number}`);
  const other = (number: number) => <Link href={pipelineAddress(repository.id, number)}>#{number}</Link>;
  const commit = <code title={pipeline.commit}>{pipeline.commit.slice(0, 8)}</code>;
  const isOnForge = isWebAddress(pipeline.forge_url) && new URL(pipeline.forge_url).origin !== window.location.origin;
  const pullRequest = pullRequestOf(pipeline);
  const cancel = pipeline.cancel_info;
  return (
    <div className="pipeline-header">
      <div>
        <div className="page-name">
          {crumbsTo(repository).map((crumb) => (
            <span key={crumb.to} className="crumb">
              <Link href={crumb.to}>{crumb.name}</Link>
            </span>
          ))}
          <span>#{pipeline.number}</span>
        </div>
        <div className="pipeline-title">
          <span role="status" aria-label="Status">
            <StatusBadge state={pipeline.status} />
          </span>
          <h1>
            <Linked text={pipeline.title || "No message"} />
          </h1>
        </div>
        <div className="facts">
          <RefName pipeline={pipeline} />
          <span>
            <Icon name="commit" label="Commit" />
            {isOnForge && !pullRequest ? (
              <a href={pipeline.forge_url} rel="noreferrer">
                {commit}
              </a>
            ) : (
              commit
            )}
          </span>
          <span>
            <Icon name="user" />
            {originOf(pipeline)}, <Ago seconds={pipeline.created} />
          </span>
          {pipeline.started > 0 && (
            <span>
              <Icon name="timer" label="Duration" />
              <Elapsed from={pipeline.started * 1000} to={pipeline.finished * 1000} />
            </span>
          )}
          {isOnForge && pullRequest && (
            <a href={pipeline.forge_url} rel="noreferrer">
              Pull request {pullRequest}
            </a>
          )}
          {pipeline.from_fork && <span>From a fork</span>}
          {pipeline.parent > 0 && <span>Started from {other(pipeline.parent)}</span>}
          {pipeline.reviewed_by && <span>Reviewed by {pipeline.reviewed_by}</span>}
          {cancel?.canceled_by_user && <span>Cancelled by {cancel.canceled_by_user}</span>}
          {cancel?.canceled_by_step && <span>Cancelled by the step {cancel.canceled_by_step}</span>}
          {!!cancel?.superseded_by && <span>Superseded by {other(cancel.superseded_by)}</span>}
        </div>
      </div>
      <PipelineActions pipeline={pipeline} />
      <Warnings pipeline={pipeline} />
    </div>
  );
}

const maxWarnings = 3;

/** A mistyped key can leave a step with nothing to run, and the pipeline green. The Config tab has the details. */
function Warnings({ pipeline }: { pipeline: Pipeline }) {
  const { repository } = useRepository();
  const warnings = [...new Set(pipeline.errors.filter((each) => each.is_warning).map((each) => each.message))];
  if (warnings.length === 0) return null;

  return (
    <section className="notice warnings is-blocked" aria-label="Warnings">
      <Icon name="error" className="status" />
      <ul>
        {warnings.slice(0, maxWarnings).map((message) => (
          <li key={message} title={message}>
            {message}
          </li>
        ))}
      </ul>
      <Link href={`${pipelineAddress(repository.id, pipeline.number)}/config`}>
        Show {count(warnings.length, "warning")}
      </Link>
    </section>
  );
}
