import { useLocation } from "wouter";
import { Agents } from "../admin/Agents";
import { api } from "../api/client";
import { useGet } from "../api/queries";
import type { Group, Schemas } from "../api/types";
import { useUser } from "../session/session";
import { visibilities } from "../settings/choices";
import { Members } from "../settings/Members";
import { Registries } from "../settings/Registries";
import { Secrets } from "../settings/Secrets";
import { Variables } from "../settings/Variables";
import { FormButton } from "../ui/Dialog";
import { EditForm } from "../ui/EditForm";
import { Input, Select } from "../ui/Fields";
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
              content: <Agents base={`/api/orgs/${group.id}/agents`} mayAdd={may.add_agents} />,
            },
          { path: "members", name: "Members", content: <Members base={base} mayChange={may.admin} /> },
        ]}
      />
    </div>
  );
}

const read = (values: Values) => ({
  name: values.text("name"),
  visibility: values.choice<Schemas["Visibility"]>("visibility"),
});

function General({ group }: { group: Group }) {
  const [, navigate] = useLocation();
  const route = `/api/groups/${group.id}` as const;
  const isServerAdmin = useUser()?.admin;
  const mayRenameOrDelete = !group.is_user && (!!group.parent_id || isServerAdmin);
  const whoRenames = group.is_user
    ? "It follows the user's login."
    : "Only the server's administrators rename an organisation.";
  const contents = [useGet(`${route}/repos`, { perPage: 1 }), useGet(`${route}/groups`, { perPage: 1 })];
  async function remove() {
    await api.delete(route);
    navigate("/groups");
  }

  const removal = (
    <FormButton
      label="Delete"
      title={`Delete ${group.path}`}
      look="danger"
      disabled={contents.some((list) => list.data?.length)}
      submit="Delete"
      send={remove}
    >
      <p>Its secrets, variables and members go with it.</p>
    </FormButton>
  );
  return (
    <>
      <Card title="General">
        <EditForm read={read} save={(changes) => api.patch(route, changes)}>
          <div className="fields">
            <Input
              label="Name"
              name="name"
              defaultValue={group.name}
              readOnly={!mayRenameOrDelete}
              hint={!mayRenameOrDelete && whoRenames}
              required
            />
            <Select
              label="Visibility"
              name="visibility"
              options={visibilities}
              defaultValue={group.visibility}
              hint="Nothing in the group is more visible than this."
            />
          </div>
        </EditForm>
      </Card>
      {mayRenameOrDelete && <Card title="Delete this group" about="It must be empty first." actions={removal} />}
    </>
  );
}
