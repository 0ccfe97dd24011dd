import { api, href } from "../api/client";
import { useChange } from "../api/queries";
import type { Pipeline, Workflow } from "../api/types";
import { useRepository } from "../repositories/context";
import { DeployButton } from "../repositories/DeployButton";
import { useOpenStarted } from "../repositories/RunButton";
import { shellWord } from "../text/words";
import { DialogButton } from "../ui/Dialog";
import { Icon } from "../ui/Icon";
import { Snippet } from "../ui/Snippet";
import { Problem } from "../ui/States";
import { hasEnded } from "../ui/Status";
import { pipelineRoute } from "./addresses";
import { replayCommand } from "./replay";

export function PipelineActions({ pipeline }: { pipeline: Pipeline }) {
  const { repository, may } = useRepository();
  const route = pipelineRoute(repository.id, pipeline.number);
  const open = useOpenStarted();
  const act = useChange((action: () => Promise<unknown>) => action());
  const button = (action: () => Promise<unknown>) => ({ disabled: act.isPending, onClick: () => act.mutate(action) });
  const isOver = hasEnded(pipeline.status);
  const hasFailedParts = isOver && pipeline.status !== "success" && !!pipeline.workflows?.length;
  return (
    <>
      <div className="actions">
        <DialogButton label="Run locally" title="Run locally" icon="terminal">
          {() => <Replay pipeline={pipeline} />}
        </DialogButton>
        <DeployButton pipeline={pipeline} />
        {may.push && !isOver && (
          <button type="button" className="danger" {...button(() => api.post(`${route}/cancel`))}>
            <Icon name="killed" />
            Cancel
          </button>
        )}
        {may.push && isOver && (
          <button type="button" {...button(() => api.post(route).then(open))}>
            <Icon name="restart" />
            Restart
          </button>
        )}
        {may.push && hasFailedParts && (
          <button type="button" className="primary" {...button(() => api.post(`${route}/restart-failed`).then(open))}>
            Restart failed
          </button>
        )}
      </div>
      <Problem error={act.error} />
    </>
  );
}

function Replay({ pipeline }: { pipeline: Pipeline }) {
  const { repository, may } = useRepository();
  const file = `pipeline-${pipeline.number}.json`;
  const checkout = `git fetch ${shellWord(repository.clone_url)} ${pipeline.commit}\ngit switch --detach ${pipeline.commit}`;
  return (
    <div className="form">
      <Snippet label="In a checkout, go to its commit" text={checkout} />
      <Snippet label="Run it with the same trigger" text={replayCommand(pipeline, repository.full_name)} />
      <p className="muted">
        Secrets stay on the server; give your own with <code>--secret NAME=VALUE</code>.
      </p>
      {may.push && (
        <p className="muted">
          For every detail of the trigger,{" "}
          <a href={href(`${pipelineRoute(repository.id, pipeline.number)}/metadata`)} download={file}>
            download its metadata
          </a>{" "}
          and run <code>mynah run --metadata-file {file}</code>.
        </p>
      )}
    </div>
  );
}

export function Approvals({ pipeline }: { pipeline: Pipeline }) {
  if (pipeline.needs_approval && pipeline.status === "blocked") return <Approval pipeline={pipeline} />;
  return pipeline.workflows
    ?.filter((workflow) => workflow.state === "blocked")
    .map((workflow) => <Approval key={workflow.id} pipeline={pipeline} workflow={workflow} />);
}

/** Without a workflow, it is for the whole pipeline. */
function Approval({ pipeline, workflow }: { pipeline: Pipeline; workflow?: Workflow }) {
  const subject = workflow?.name ?? "the pipeline";
  const { repository, may } = useRepository();
  const answer = useChange((verb: "approve" | "decline") =>
    api.post(`${pipelineRoute(repository.id, pipeline.number)}/${verb}`, undefined, { workflow: workflow?.id }),
  );
  return (
    <>
      <div className="notice is-blocked">
        <Icon name="blocked" className="status" />
        {workflow ? (
          <p>
            <strong>{workflow.name}</strong>: {workflow.reason ?? "waits for approval"}
          </p>
        ) : (
          <p>
            <strong>This pipeline waits for approval.</strong> Read the changes first: it runs the config and the code
            of commit <code>{pipeline.commit.slice(0, 8)}</code>
            {pipeline.from_fork && ", which comes from a fork"}.
          </p>
        )}
        {may.push && (
          <div className="actions">
            <button
              type="button"
              aria-label={`Decline ${subject}`}
              disabled={answer.isPending}
              onClick={() => answer.mutate("decline")}
            >
              Decline
            </button>
            <button
              type="button"
              aria-label={`Approve ${subject}`}
              className="primary"
              disabled={answer.isPending}
              onClick={() => answer.mutate("approve")}
            >
              Approve
            </button>
          </div>
        )}
      </div>
      <Problem error={answer.error} />
    </>
  );
}
