import { api } from "../api/client";
import { usePages } from "../api/queries";
import { segment } from "../api/routes";
import type { Schemas } from "../api/types";
import { capital } from "../text/words";
import { FormButton, RemoveButton } from "../ui/Dialog";
import { Input, Select } from "../ui/Fields";
import { Card } from "../ui/Page";
import { Paged } from "../ui/Paged";
import { Empty } from "../ui/States";
import { Table } from "../ui/Table";
import type { Values } from "../ui/values";

const roles = {
  read: "Read: see pipelines and logs",
  write: "Write: also push, run and approve",
  admin: "Admin: also settings and members",
};

export function Members({
  base,
  mayChange,
}: {
  base: `/api/groups/${number}` | `/api/repos/${number}`;
  mayChange: boolean;
}) {
  const members = usePages(`${base}/members`);
  const one = (login: string) => `${base}/members/${segment(login)}` as const;
  const grant = (login: string, values: Values) =>
    api.put(one(login), { role: values.choice<Schemas["Role"]>("role") });
  const add = mayChange && (
    <FormButton
      label="Add member"
      title="Add member"
      icon="plus"
      submit="Add"
      send={(values) => grant(values.text("login"), values)}
    >
      <Input label="Login" name="login" required />
      <Select label="Role" name="role" options={roles} />
    </FormButton>
  );

  return (
    <Card title="Members" about="A role in a group holds for everything in it." actions={add}>
      <Paged pages={members} empty={<Empty title="No members">The server's administrators need no role.</Empty>}>
        {(items) => (
          <Table
            items={items}
            keyOf={(member) => `${member.login} ${member.inherited_from}`}
            columns={{
              User: (member) => <strong>{member.login}</strong>,
              Role: (member) => capital(member.role),
              Given: (member) => (member.inherited_from ? `In ${member.inherited_from}` : "Here"),
            }}
            actions={({ login, role, inherited_from }) =>
              mayChange &&
              !inherited_from && (
                <>
                  <FormButton
                    label="Edit"
                    title={`Edit ${login}`}
                    look="quiet"
                    submit="Save"
                    send={(values) => grant(login, values)}
                  >
                    <Select label="Role" name="role" options={roles} defaultValue={role} />
                  </FormButton>
                  <RemoveButton verb="Remove" what={login} remove={() => api.delete(one(login))}>
                    A role from a group above stays.
                  </RemoveButton>
                </>
              )
            }
          />
        )}
      </Paged>
    </Card>
  );
}
