import { api } from "../api/client";
import { usePages } from "../api/queries";
import { segment } from "../api/routes";
import type { User } from "../api/types";
import { useForges } from "../forges/forges";
import { dateTime } from "../text/time";
import { FormButton, RemoveButton } from "../ui/Dialog";
import { Check, Input, Select } from "../ui/Fields";
import { Card } from "../ui/Page";
import { Paged } from "../ui/Paged";
import { Snippet } from "../ui/Snippet";
import { Empty } from "../ui/States";
import { Table } from "../ui/Table";
import type { Values } from "../ui/values";

const read = (values: Values) => ({
  login: values.text("login"),
  email: values.text("email"),
  admin: values.has("admin"),
});

const one = (user: User) => `/api/users/${segment(user.login)}` as const;

export function Users() {
  const users = usePages("/api/users");
  const forges = useForges();
  const ways = Object.fromEntries([[0, "A sign-in link"], ...forges.map((forge) => [forge.id, forge.name])]);
  const add = (
    <FormButton
      label="Add user"
      title="Add user"
      icon="plus"
      submit="Add"
      send={(values) => api.post("/api/users", { ...read(values), forge_id: Number(values.text("forge")) })}
    >
      <UserFields />
      {forges.length > 0 && (
        <Select
          label="Signs in with"
          name="forge"
          options={ways}
          defaultValue={forges[0]?.id}
          hint="On a forge, it is the user who has this login there."
        />
      )}
    </FormButton>
  );

  return (
    <Card title="Users" about="A new user gets in with a forge, or with a sign-in link." actions={add}>
      <Paged pages={users} empty={<Empty title="No users" />}>
        {(items) => (
          <Table
            items={items}
            keyOf={(user) => user.id}
            columns={{
              Login: (user) => <strong>{user.login}</strong>,
              Email: (user) => user.email,
              "Signs in with": (user) => ways[user.forge_id ?? 0] ?? ways[0],
              Role: (user) => (user.admin ? "Administrator" : "User"),
            }}
            actions={(user) => (
              <>
                <FormButton
                  label="Sign-in link"
                  title={`Sign-in link for ${user.login}`}
                  look="quiet"
                  submit="Make a link"
                  send={() => api.post(`${one(user)}/sign-in-link`)}
                  result={(link) => (
                    <Snippet label={`It works once, until ${dateTime(link.expires)}`} text={link.url} />
                  )}
                >
                  <p>Whoever opens the link is signed in as {user.login}.</p>
                </FormButton>
                <FormButton
                  label="Edit"
                  title={`Edit ${user.login}`}
                  look="quiet"
                  submit="Save"
                  send={(values) => api.patch(one(user), read(values))}
                >
                  <UserFields user={user} />
                </FormButton>
                <RemoveButton what={user.login} remove={() => api.delete(one(user))}>
                  Their tokens, sessions and roles end at once.
                </RemoveButton>
              </>
            )}
          />
        )}
      </Paged>
    </Card>
  );
}

function UserFields({ user }: { user?: User }) {
  return (
    <>
      <Input label="Login" name="login" defaultValue={user?.login} required />
      <Input label="Email" name="email" type="email" defaultValue={user?.email} />
      <Check
        label="Administrator"
        name="admin"
        defaultChecked={user?.admin}
        hint="May do everything, in every repository."
      />
    </>
  );
}
