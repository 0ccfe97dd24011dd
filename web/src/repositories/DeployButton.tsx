import { api } from "../api/client";
import type { Pipeline } from "../api/types";
import { pipelineRoute } from "../pipelines/addresses";
import { FormButton } from "../ui/Dialog";
import { Input, Pairs } from "../ui/Fields";
import { Icon } from "../ui/Icon";
import { stateNames } from "../ui/Status";
import type { Values } from "../ui/values";
import { useRepository } from "./context";
import { useOpenStarted } from "./RunButton";

/** Deploys a pipeline's commit; without one, that of a branch's last pipeline that passed. */
export function DeployButton({ pipeline }: { pipeline?: Pipeline }) {
  const { repository, may } = useRepository();
  const open = useOpenStarted();
  if (!may.push || !repository.allow_deploy || pipeline?.from_fork) return null;

  async function lastPassed(branch: string) {
    const filter = { branch, event: "push,manual", status: "success", perPage: 1 };
    const [last] = await api.get(`/api/repos/${repository.id}/pipelines`, filter);
    if (!last) throw new Error(`No pipeline of "${branch}" has passed.`);
    return last;
  }

  async function deploy(values: Values) {
    const { number } = pipeline ?? (await lastPassed(values.text("branch")));
    const options = {
      deploy_to: values.text("target"),
      deploy_task: values.text("task"),
      variables: values.pairs("variables"),
    };
    open(await api.post(`${pipelineRoute(repository.id, number)}/deploy`, options));
  }

  return (
    <FormButton label="Deploy" title="Deploy" icon="deploy" submit="Deploy" send={deploy}>
      {pipeline && pipeline.status !== "success" && <NotPassed pipeline={pipeline} />}
      {!pipeline && (
        <Input
          label="Branch"
          name="branch"
          list="branches"
          defaultValue={repository.default_branch}
          hint="The commit of its last pipeline that passed is deployed."
          required
        />
      )}
      <div className="fields">
        <Input
          label="Target"
          name="target"
          defaultValue={pipeline?.deploy_to}
          hint="Such as staging or production."
          required
        />
        <Input label="Task" name="task" defaultValue={pipeline?.deploy_task} />
      </div>
      <Pairs
        label="Variables"
        name="variables"
        noun="variable"
        initial={pipeline?.variables ?? undefined}
        hint="The deployment gets these and no others. Whoever can read the pipeline sees them."
      />
    </FormButton>
  );
}

function NotPassed({ pipeline: { number, status } }: { pipeline: Pipeline }) {
  return (
    <div className="notice is-blocked">
      <Icon name="error" className="status" label="Warning" />
      <p>
        <strong>Pipeline #{number} has not passed</strong> ({stateNames[status].toLowerCase()}). Deploying ships its
        commit all the same.
      </p>
    </div>
  );
}
