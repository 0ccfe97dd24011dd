import { useLocation } from "wouter";
import { api } from "../api/client";
import type { Pipeline } from "../api/types";
import { pipelineAddress } from "../pipelines/addresses";
import { FormButton } from "../ui/Dialog";
import { Input, Pairs } from "../ui/Fields";
import type { Values } from "../ui/values";
import { useRepository } from "./context";

/** Goes to a pipeline that has just been started. The server starts none if filters leave nothing to run. */
export function useOpenStarted() {
  const { repository } = useRepository();
  const [, navigate] = useLocation();
  return (started: Pipeline | undefined) => {
    if (!started) throw new Error("Nothing was started: no workflow's filters match this event and branch.");
    navigate(pipelineAddress(repository.id, started.number));
  };
}

export function RunButton() {
  const { repository } = useRepository();
  const open = useOpenStarted();
  async function run(values: Values) {
    const options = { branch: values.text("branch"), variables: values.pairs("variables") };
    open(await api.post(`/api/repos/${repository.id}/pipelines`, options));
  }

  return (
    <FormButton label="Run pipeline" title="Run pipeline" icon="play" look="primary" submit="Run" send={run}>
      <Input label="Branch" name="branch" list="branches" defaultValue={repository.default_branch} required />
      <Pairs label="Variables" name="variables" noun="variable" hint="Whoever can read the pipeline sees them." />
    </FormButton>
  );
}
