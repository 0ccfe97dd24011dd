import { useLayoutEffect, useRef, useState } from "react";
import { api } from "../api/client";
import { useChange, useGet } from "../api/queries";
import type { Pipeline, Workflow } from "../api/types";
import { useRepository } from "../repositories/context";
import { Icon } from "../ui/Icon";
import { Problem } from "../ui/States";
import { pipelineRoute } from "./addresses";
import { workflowName } from "./names";

/** A pseudo workflow id that means the whole pipeline. */
const whole = 0;

function waitingIn(pipeline: Pipeline): number[] {
  if (pipeline.needs_approval && pipeline.status === "blocked") return [whole];
  return (pipeline.workflows ?? []).filter(({ state }) => state === "blocked").map(({ id }) => id);
}

/** An answered banner stays and a new banner is added last, so that no Approve button moves under the pointer. */
export function Approvals({ pipeline }: { pipeline: Pipeline }) {
  const { repository, may } = useRepository();
  const waiting = waitingIn(pipeline);
  const [shown, setShown] = useState(waiting);
  if (waiting.some((id) => !shown.includes(id))) setShown([...new Set([...shown, ...waiting])]);

  const route = pipelineRoute(repository.id, pipeline.number);
  const permissions = useGet(`${route}/permissions`, {}, { enabled: may.push && shown.length > 0 });
  // If the permissions cannot be loaded, the buttons are shown, and the server checks the request.
  const mayReview = (id: number) => id === whole || permissions.isError || !!permissions.data?.reviewable.includes(id);
  return shown.map((id) => (
    <Approval
      key={id}
      pipeline={pipeline}
      workflow={pipeline.workflows?.find((workflow) => workflow.id === id)}
      isWaiting={waiting.includes(id)}
      mayAnswer={may.push && mayReview(id)}
    />
  ));
}

interface Props {
  pipeline: Pipeline;
  /** Undefined for the whole pipeline. */
  workflow?: Workflow;
  isWaiting: boolean;
  mayAnswer: boolean;
}

function Approval({ pipeline, workflow, isWaiting, mayAnswer }: Props) {
  const subject = workflow ? workflowName(workflow) : "the pipeline";
  const { repository } = useRepository();
  const answer = useChange((verb: "approve" | "decline") =>
    api.post(`${pipelineRoute(repository.id, pipeline.number)}/${verb}`, undefined, { workflow: workflow?.id }),
  );

  // The banner keeps its height when its buttons disappear.
  const banner = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    if (!banner.current || !isWaiting) return;
    banner.current.style.minHeight = "";
    banner.current.style.minHeight = `${banner.current.getBoundingClientRect().height}px`;
  });

  const state = isWaiting ? "blocked" : outcomeOf(pipeline, workflow);
  const reviewer = (workflow ?? pipeline).reviewed_by;
  const words = {
    blocked: workflow?.reason ?? "waiting for approval",
    success: `approved by ${reviewer}`,
    declined: reviewer ? `declined by ${reviewer}` : (workflow?.reason ?? "declined"),
    skipped: workflow?.reason ?? "ended without an answer",
  };
  const button = (verb: "approve" | "decline") => ({ disabled: answer.isPending, onClick: () => answer.mutate(verb) });
  return (
    <>
      <div ref={banner} className={`notice is-${state}`}>
        <Icon name={state} className="status" />
        {workflow || !isWaiting ? (
          <p>
            <strong>{workflow ? subject : "This pipeline"}</strong>: {words[state]}
          </p>
        ) : (
          <p>
            <strong>This pipeline waits for approval.</strong> Read the changes first: it runs the config and the code
            of commit <code>{pipeline.commit.slice(0, 8)}</code>
            {pipeline.from_fork && ", which comes from a fork"}.
          </p>
        )}
        {isWaiting && mayAnswer && (
          <div className="actions">
            <button type="button" aria-label={`Decline ${subject}`} {...button("decline")}>
              Decline
            </button>
            <button type="button" aria-label={`Approve ${subject}`} className="primary" {...button("approve")}>
              Approve
            </button>
          </div>
        )}
      </div>
      <Problem error={answer.error} />
    </>
  );
}

function outcomeOf(pipeline: Pipeline, workflow?: Workflow) {
  if (workflow ? workflow.state === "declined" : pipeline.needs_approval && pipeline.reviewed_by) return "declined";
  return (workflow ?? pipeline).reviewed_by ? "success" : "skipped";
}
