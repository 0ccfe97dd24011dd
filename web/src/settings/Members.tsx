import { api } from "../api/client";
import { usePages } from "../api/queries";
import { segment } from "../api/routes";
import type { Schemas } from "../api/types";
import { capital } from "../text/words";
import { FormButton, RemoveButton } from "../ui/Dialog";
import { EditButton } from "../ui/EditForm";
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

const fixedBy = { ownership: "Owner of this group", forge: "By the forge" };

const read = (values: Values) => ({ role: values.choice<Schemas["Role"]>("role") });

function originOf(member: Schemas["MemberInfo"]): string {
  if (member.inherited_from) return `In ${member.inherited_from}`;
  return member.fixed_by ? fixedBy[member.fixed_by] : "Here";
}

export function Members({
  base,
  mayChange,
}: {
  base: `/api/groups/${number}` | `/api/repos/${number}`;
  mayChange: boolean;
}) {
  const members = usePages(`${base}/members`);
  const isGroup = base.startsWith("/api/groups/");
  const one = (login: string) => `${base}/members/${segment(login)}` as const;
  const add = mayChange && (
    <FormButton
      label="Add member"
      title="Add member"
      icon="plus"
      submit="Add"
      send={(values) => api.put(one(values.text("login")), { ...read(values), replace: false })}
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
              Given: originOf,
            }}
            actions={({ login, role, inherited_from, fixed_by }) =>
              mayChange &&
              !inherited_from &&
              !fixed_by && (
                <>
                  <EditButton what={login} read={read} save={(changes) => api.put(one(login), changes)}>
                    <Select label="Role" name="role" options={roles} defaultValue={role} />
                    {isGroup && (
                      <p>
                        A lower role here does not lower the roles that {login} has further down. They stay
                        administrator of the repositories that they made in this group, until you change that in each
                        repository or remove them from the group.
                      </p>
                    )}
                  </EditButton>
                  <RemoveButton verb="Remove" what={login} remove={() => api.delete(one(login))}>
                    {isGroup &&
                      `This also removes every role that ${login} has in the groups and repositories below, including those that they made. `}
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
