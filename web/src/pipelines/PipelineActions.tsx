import { api, href } from "../api/client";
import { useChange } from "../api/queries";
import type { Pipeline } from "../api/types";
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
import { DeletePipeline } from "./Deleting";
import { replayCommand } from "./replay";

/** Every button keeps its position in every state, so that no button replaces another under the pointer. */
export function PipelineActions({ pipeline }: { pipeline: Pipeline }) {
  const { repository, may } = useRepository();
  const route = pipelineRoute(repository.id, pipeline.number);
  const open = useOpenStarted();
  const act = useChange((action: () => Promise<unknown>) => action());
  const button = (isPossible: boolean, action: () => Promise<unknown>) => ({
    disabled: !isPossible || act.isPending,
    onClick: () => act.mutate(action),
  });
  const isOver = hasEnded(pipeline.status);
  const hasFailedParts =
    isOver && pipeline.status !== "success" && !!pipeline.workflows?.length && !pipeline.artifacts_expired;
  return (
    <>
      <div className="actions">
        <DialogButton label="Run locally" title="Run locally" icon="terminal">
          {() => <Replay pipeline={pipeline} />}
        </DialogButton>
        <DeployButton pipeline={pipeline} />
        {may.push && (
          <>
            <button
              type="button"
              className={isOver ? undefined : "danger"}
              {...button(!isOver, () => api.post(`${route}/cancel`))}
            >
              <Icon name="killed" />
              Cancel
            </button>
            <button type="button" {...button(isOver, () => api.post(route).then(open))}>
              <Icon name="restart" />
              Restart
            </button>
            <button
              type="button"
              className={hasFailedParts ? "primary" : undefined}
              {...button(hasFailedParts, () => api.post(`${route}/restart-failed`).then(open))}
            >
              Restart failed
            </button>
          </>
        )}
        {may.admin && (
          <fieldset disabled={!isOver}>
            <DeletePipeline pipeline={pipeline} />
          </fieldset>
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
