import { useState } from "react";
import { api } from "../api/client";
import { hasStatus } from "../api/queries";
import { segments } from "../api/routes";
import type { Schemas } from "../api/types";
import { events } from "../settings/choices";
import { Checks, Input, Select, useRows } from "../ui/Fields";
import { Icon } from "../ui/Icon";
import type { Values } from "../ui/values";

type Grant = Schemas["VaultGrant"];

const scopes = { repository: "A repository", group: "A group", global: "Every repository" };

type Scope = keyof typeof scopes;

/** The form names a grant's repository or group by its path, and the API by its id. */
type NamedGrant = Grant & { scope: Scope; owner: string };

const usualEvents = events.filter((event) => !event.startsWith("pull_request"));

export const readGrants = (values: Values): NamedGrant[] =>
  values.all("grants.row").map((row) => ({
    scope: values.choice<Scope>(`grants.${row}.scope`),
    owner: values.text(`grants.${row}.owner`),
    path: values.text(`grants.${row}.path`),
    events: values.all(`grants.${row}.events`),
    images: values.words(`grants.${row}.images`),
  }));

async function withOwnerId({ scope, owner, ...grant }: NamedGrant): Promise<Grant> {
  if (scope === "global") return { ...grant, global: true };
  try {
    return scope === "group"
      ? { ...grant, group_id: (await api.get(`/api/groups/lookup/${segments(owner)}`)).id }
      : { ...grant, repo_id: (await api.get(`/api/repos/lookup/${segments(owner)}`)).id };
  } catch (error) {
    throw hasStatus(error, 404) ? new Error(`There is no ${scope} "${owner}".`) : error;
  }
}

export async function withOwnerIds<Body extends { grants?: NamedGrant[] }>({ grants, ...body }: Body) {
  return { ...body, grants: grants && (await Promise.all(grants.map(withOwnerId))) };
}

export function GrantFields({ initial }: { initial: Grant[] }) {
  const { rows, add, remove } = useRows(initial);
  return (
    <>
      {rows.map(({ id, value }, index) => (
        <fieldset key={id} name={`grants[${index}]`} className="choice">
          <legend>{`Grant ${index + 1}`}</legend>
          <input type="hidden" name="grants.row" value={id} />
          <OneGrant row={`grants.${id}`} grant={value} />
          <div className="form-actions">
            <button type="button" className="quiet" aria-label={`Remove grant ${index + 1}`} onClick={() => remove(id)}>
              Remove
            </button>
          </div>
        </fieldset>
      ))}
      <div className="field">
        <button type="button" onClick={() => add({})}>
          <Icon name="plus" />
          Add a grant
        </button>
        <small>Pipelines can read only the paths that are granted to them.</small>
      </div>
    </>
  );
}

function scopeOf(grant: Grant): Scope {
  if (grant.global) return "global";
  return grant.group_id ? "group" : "repository";
}

function OneGrant({ row, grant }: { row: string; grant: Grant }) {
  const [scope, setScope] = useState<string>(scopeOf(grant));
  return (
    <>
      <div className="fields">
        <Select
          label="For"
          name={`${row}.scope`}
          options={scopes}
          value={scope}
          onChange={(event) => setScope(event.target.value)}
        />
        {scope !== "global" && (
          <Input
            label={scope === "group" ? "Group" : "Repository"}
            name={`${row}.owner`}
            defaultValue={grant.owner ?? ""}
            placeholder={scope === "group" ? "acme" : "acme/shop"}
            required
          />
        )}
      </div>
      <Input
        label="Path"
        name={`${row}.path`}
        defaultValue={grant.path ?? ""}
        hint="With everything below it. * is the whole mount."
        required
      />
      <Checks label="Events" name={`${row}.events`} options={events} chosen={grant.events ?? usualEvents} />
      <Input
        label="Only for these plugins"
        name={`${row}.images`}
        defaultValue={grant.images?.join(", ")}
        hint="Images, with commas between. Empty allows every step."
      />
    </>
  );
}
