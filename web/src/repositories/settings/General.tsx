import { useLocation } from "wouter";
import { api } from "../../api/client";
import type { Schemas } from "../../api/types";
import { useUser } from "../../session/session";
import { events, visibilities } from "../../settings/choices";
import { FormButton } from "../../ui/Dialog";
import { EditForm } from "../../ui/EditForm";
import { Check, Checks, Input, Select } from "../../ui/Fields";
import { Card } from "../../ui/Page";
import type { Values } from "../../ui/values";
import { useRepository } from "../context";

const approvals: Record<Schemas["ApprovalMode"], string> = {
  none: "None",
  forks: "Pull requests from forks",
  pull_requests: "All pull requests",
  all_events: "All events from a forge",
};

const read = (values: Values): Schemas["RepositoryPatch"] => ({
  visibility: values.choice<Schemas["Visibility"]>("visibility"),
  default_branch: values.text("default_branch"),
  config_file: values.text("config_file"),
  timeout: Number(values.text("timeout")),
  plugin_settings: values.text("plugin_settings"),
  require_approval: values.choice<Schemas["ApprovalMode"]>("require_approval"),
  approval_allowed_users: values.words("approval_allowed_users"),
  cancel_previous_pipeline_events: values.all("cancel_previous_pipeline_events"),
  netrc_trusted: values.words("netrc_trusted"),
  allow_pr: values.has("allow_pr"),
  allow_deploy: values.has("allow_deploy"),
  secrets_for_forks: values.has("secrets_for_forks"),
});

const readTrust = (values: Values) => ({
  trusted: {
    network: values.has("trusted.network"),
    volumes: values.has("trusted.volumes"),
    security: values.has("trusted.security"),
  },
});

export function General() {
  const { repository } = useRepository();
  const save = (changes: Schemas["RepositoryPatch"]) =>
    api.patch(
      `/api/repos/${repository.id}`,
      changes.default_branch ? { ...changes, verify_default_branch: true } : changes,
    );
  const limit = repository.effective_visibility !== repository.visibility && repository.effective_visibility;
  return (
    <Card title="General">
      <EditForm read={read} save={save}>
        <div className="fields">
          <Select
            label="Visibility"
            name="visibility"
            options={visibilities}
            defaultValue={repository.visibility}
            hint={limit && `It is ${limit} in effect, because a group above it is ${limit}.`}
          />
          <Input
            label="Default branch"
            name="default_branch"
            defaultValue={repository.default_branch}
            readOnly={repository.source === "forge"}
            hint={repository.source === "forge" && "It follows the forge."}
            required
          />
          <Input
            label="Timeout in minutes"
            name="timeout"
            type="number"
            min={1}
            defaultValue={repository.timeout}
            hint="For each workflow."
            required
          />
        </div>
        <div className="fields">
          <Input
            label="Config path"
            name="config_file"
            defaultValue={repository.config_file}
            hint="A file, or a folder ending in a slash. Empty for the usual places."
          />
          <Select
            label="Lists in plugin settings"
            name="plugin_settings"
            options={{ commas: "Joined by commas", json: "As JSON" }}
            defaultValue={repository.plugin_settings}
          />
        </div>
        <div className="fields">
          <Select
            label="Pipelines that need approval"
            name="require_approval"
            options={approvals}
            defaultValue={repository.require_approval}
          />
          <Input
            label="Users who need no approval"
            name="approval_allowed_users"
            defaultValue={repository.approval_allowed_users.join(", ")}
            hint="Their logins on the forge."
          />
        </div>
        <Input
          label="Plugins that get git credentials"
          name="netrc_trusted"
          defaultValue={repository.netrc_trusted?.join(", ")}
          hint="Their images, with commas between. An image without a tag stands for all its tags."
        />
        <Checks
          label="A new pipeline cancels the one before it, on"
          name="cancel_previous_pipeline_events"
          options={events}
          chosen={repository.cancel_previous_pipeline_events}
        />
        <fieldset className="field">
          <legend>Allow</legend>
          <Check label="Pull requests" name="allow_pr" defaultChecked={repository.allow_pr} />
          <Check
            label="Deployments"
            name="allow_deploy"
            defaultChecked={repository.allow_deploy}
            hint="Whoever may push can then use the secrets that are kept for deployments."
          />
          <Check
            label="Secrets for forks"
            name="secrets_for_forks"
            defaultChecked={repository.secrets_for_forks}
            hint="Whoever opens a pull request can then read the secrets that pull requests get."
          />
        </fieldset>
      </EditForm>
    </Card>
  );
}

export function Trust() {
  const { repository } = useRepository();
  const mayChange = useUser()?.admin;
  const save = (changes: Schemas["RepositoryPatch"]) => api.patch(`/api/repos/${repository.id}`, changes);
  const checks = (
    <fieldset className="field" disabled={!mayChange} aria-label="Trust">
      <Check
        label="Network"
        name="trusted.network"
        defaultChecked={repository.trusted.network}
        hint="Steps may choose their network, DNS and hosts."
      />
      <Check
        label="Volumes"
        name="trusted.volumes"
        defaultChecked={repository.trusted.volumes}
        hint="Steps may mount the agent's folders and devices."
      />
      <Check
        label="Security"
        name="trusted.security"
        defaultChecked={repository.trusted.security}
        hint="Steps may run privileged, and get the repository's git credentials."
      />
    </fieldset>
  );
  return (
    <Card
      title="Trust"
      about="Each lets a pipeline reach beyond its containers. Only the server's administrators grant them."
    >
      {mayChange ? (
        <EditForm submit="Save trust" read={readTrust} save={save}>
          {checks}
        </EditForm>
      ) : (
        <div className="form">{checks}</div>
      )}
    </Card>
  );
}

export function Removal() {
  const { repository } = useRepository();
  const [, navigate] = useLocation();
  const move = (values: Values) => api.post(`/api/repos/${repository.id}/move`, undefined, { to: values.text("to") });
  async function remove(values: Values) {
    if (values.text("name") !== repository.full_name) throw new Error("That is not the repository's name.");
    await api.delete(`/api/repos/${repository.id}`, undefined, { remove: true });
    navigate("/");
  }

  const actions = (
    <>
      {!repository.active && (
        <FormButton
          label="Switch on"
          title="Switch on"
          submit="Switch on"
          send={() =>
            api.post("/api/repos", undefined, {
              forge_id: repository.forge_id,
              forge_remote_id: repository.forge_remote_id,
            })
          }
        >
          <p>Pushes will start pipelines again.</p>
        </FormButton>
      )}
      {repository.source !== "forge" && repository.source !== "direct" && (
        <FormButton label="Move" title="Move or rename" submit="Move" send={move}>
          <Input
            label="New name"
            name="to"
            defaultValue={repository.full_name}
            hint="It then inherits secrets and members from its new group."
            required
          />
        </FormButton>
      )}
      <FormButton
        label="Delete"
        title={`Delete ${repository.full_name}`}
        look="danger"
        submit="Delete for good"
        send={remove}
      >
        <p>Its git data on this server, pipelines, logs and secrets are deleted. That cannot be undone.</p>
        <Input label={`Type ${repository.full_name} to confirm`} name="name" required />
      </FormButton>
    </>
  );
  return (
    <Card
      title="Move or delete"
      about={
        repository.source === "forge"
          ? "It is moved on the forge. Deleting it here leaves it there."
          : "Moving keeps its pipelines. Deleting keeps nothing."
      }
      actions={actions}
    />
  );
}
