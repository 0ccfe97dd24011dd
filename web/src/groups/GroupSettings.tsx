import { useLocation } from "wouter";
import { Agents } from "../admin/Agents";
import { api } from "../api/client";
import type { Group, Schemas } from "../api/types";
import { visibilities } from "../settings/choices";
import { Members } from "../settings/Members";
import { Registries } from "../settings/Registries";
import { Secrets } from "../settings/Secrets";
import { Variables } from "../settings/Variables";
import { FormButton } from "../ui/Dialog";
import { Input, Select } from "../ui/Fields";
import { Form } from "../ui/Form";
import { Card, PageHeader, Sections } from "../ui/Page";
import type { Values } from "../ui/values";

export function GroupSettings({ group, may }: { group: Group; may: Schemas["GroupPermissions"] }) {
  const base = `/api/groups/${group.id}` as const;
  const level = { base, owner: group.path };
  return (
    <div className="stack">
      <PageHeader title="Settings" crumbs={[{ name: group.path, to: `/groups/${group.id}` }]} />
      <Sections
        base={`/groups/${group.id}/settings`}
        label="Settings"
        look="side"
        sections={[
          may.admin && { path: "general", name: "General", content: <General group={group} /> },
          may.admin && { path: "secrets", name: "Secrets", content: <Secrets {...level} /> },
          may.admin && { path: "variables", name: "Variables", content: <Variables {...level} /> },
          may.admin && { path: "registries", name: "Registries", content: <Registries {...level} /> },
          may.admin &&
            !group.parent_id && {
              path: "agents",
              name: "Agents",
              content: <Agents base={`/api/orgs/${group.id}/agents`} />,
            },
          { path: "members", name: "Members", content: <Members base={base} mayChange={may.admin} /> },
        ]}
      />
    </div>
  );
}

function General({ group }: { group: Group }) {
  const [, navigate] = useLocation();
  function save(values: Values) {
    const name = values.text("name");
    const visibility = values.choice<Schemas["Visibility"]>("visibility");
    return api.patch(`/api/groups/${group.id}`, { name: name === group.name ? undefined : name, visibility });
  }

  async function remove() {
    await api.delete(`/api/groups/${group.id}`);
    navigate("/groups");
  }

  const removal = (
    <FormButton label="Delete" title={`Delete ${group.path}`} look="danger" submit="Delete" send={remove}>
      <p>Its secrets, variables and members go with it.</p>
    </FormButton>
  );
  return (
    <>
      <Card title="General">
        <Form submit="Save" send={save}>
          <div className="fields">
            <Input label="Name" name="name" defaultValue={group.name} readOnly={group.is_user} required />
            <Select
              label="Visibility"
              name="visibility"
              options={visibilities}
              defaultValue={group.visibility}
              hint="Nothing in the group is more visible than this."
            />
          </div>
        </Form>
      </Card>
      {!group.is_user && <Card title="Delete this group" about="It must be empty first." actions={removal} />}
    </>
  );
}
