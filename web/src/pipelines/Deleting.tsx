import { useLocation } from "wouter";
import { api } from "../api/client";
import type { Pipeline, Step } from "../api/types";
import { useRepository } from "../repositories/context";
import { FormButton, RemoveButton } from "../ui/Dialog";
import { Check } from "../ui/Fields";
import { hasEnded } from "../ui/Status";
import type { Values } from "../ui/values";
import { pipelineRoute } from "./addresses";

export function DeletePipeline({ pipeline }: { pipeline: Pipeline }) {
  const { repository } = useRepository();
  const [, navigate] = useLocation();
  async function remove() {
    await api.delete(pipelineRoute(repository.id, pipeline.number));
    navigate(`/repos/${repository.id}`, { replace: true });
  }

  return (
    <RemoveButton what={`pipeline #${pipeline.number}`} remove={remove}>
      The pipeline is deleted with its logs, artifacts and test reports. This cannot be undone.
    </RemoveButton>
  );
}

export function DeleteLog({ pipeline, step }: { pipeline: Pipeline; step: Step }) {
  const { repository, may } = useRepository();
  if (!may.push || !hasEnded(step.state)) return null;

  const logs = `/api/repos/${repository.id}/logs/${pipeline.number}` as const;
  const remove = (values: Values) => (values.has("all") ? api.delete(logs) : api.delete(`${logs}/${step.id}`));
  return (
    <FormButton
      label="Delete log"
      title={`Delete log of ${step.name}`}
      look="quiet danger"
      submit="Delete"
      send={remove}
    >
      <p>
        The step's log is deleted for everyone, and its result stays. This cannot be undone. If "Restart failed" kept
        this workflow, the other pipeline has its own copy of the log.
      </p>
      {hasEnded(pipeline.status) && <Check name="all" label="Delete the logs of all steps of this pipeline" />}
    </FormButton>
  );
}
