import { api } from "../api/client";
import { usePages } from "../api/queries";
import { segment } from "../api/routes";
import type { User } from "../api/types";
import { useForges } from "../forges/forges";
import { useUser } from "../session/session";
import { dateTime } from "../text/time";
import { FormButton, RemoveButton } from "../ui/Dialog";
import { EditButton } from "../ui/EditForm";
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
  expected_forge_id: Number(values.text("expected_forge_id")),
});

const one = (user: User) => `/api/users/${segment(user.login)}` as const;

/** The ways to sign in, by the id of their forge. */
function useSignInWays(): Record<string, string> {
  return Object.fromEntries([[0, "A sign-in link"], ...useForges().map((forge) => [forge.id, forge.name])]);
}

export function Users() {
  const users = usePages("/api/users");
  const ways = useSignInWays();
  const isWholeList = users.page === 1 && !users.result.data?.hasMore;
  const hasOneAdmin = isWholeList && users.result.data?.items.filter((user) => user.admin).length === 1;
  const add = (
    <FormButton
      label="Add user"
      title="Add user"
      icon="plus"
      submit="Add"
      send={(values) => api.post("/api/users", read(values))}
    >
      <UserFields />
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
              "Signs in with": (user) => (
                <>
                  {ways[user.forge_id ?? 0] ?? ways[0]}
                  {!!user.forge_id && !user.has_forge_account && <small>Expected</small>}
                </>
              ),
              Role: (user) => (user.admin ? "Administrator" : "User"),
            }}
            actions={(user) => <Actions user={user} isLastAdmin={user.admin && hasOneAdmin} />}
          />
        )}
      </Paged>
    </Card>
  );
}

function Actions({ user, isLastAdmin }: { user: User; isLastAdmin: boolean }) {
  const isOwn = useUser()?.id === user.id;
  return (
    <>
      <FormButton
        label="Sign-in link"
        title={`Sign-in link for ${user.login}`}
        look="quiet"
        submit="Make a link"
        send={() => api.post(`${one(user)}/sign-in-link`)}
        result={(link) => <Snippet label={`It works once, until ${dateTime(link.expires)}`} text={link.url} />}
      >
        <p>Whoever opens the link is signed in as {user.login}.</p>
      </FormButton>
      <EditButton what={user.login} read={read} save={(changes) => api.patch(one(user), changes)}>
        <UserFields user={user} isLastAdmin={isLastAdmin} />
      </EditButton>
      <FormButton
        label="Lock out"
        title={`Lock out ${user.login}`}
        look="quiet danger"
        submit="Lock out"
        send={() => api.delete(`${one(user)}/tokens`)}
        result={() => <p>The tokens, sessions and sign-in links of {user.login} are revoked.</p>}
      >
        <p>
          All tokens, sessions and sign-in links of {user.login} stop working at once. Their roles and repositories
          stay.
        </p>
        <p>
          They can get in again with a new sign-in link, or with an account on a forge. To prevent that, also remove
          their access on the forge.
        </p>
        {user.admin && (
          <p>
            <code>MYNAH_ADMIN_TOKEN</code> keeps working, if it is set.
          </p>
        )}
        {isOwn && <strong>This is your own account, so you will be signed out.</strong>}
      </FormButton>
      <RemoveButton what={user.login} disabled={isLastAdmin} remove={() => api.delete(one(user))}>
        Their tokens, sessions and roles end at once.
      </RemoveButton>
    </>
  );
}

function UserFields({ user, isLastAdmin }: { user?: User; isLastAdmin?: boolean }) {
  const ways = useSignInWays();
  const [firstForge] = useForges();
  return (
    <>
      <Input label="Login" name="login" defaultValue={user?.login} required />
      <Input label="Email" name="email" type="email" defaultValue={user?.email} />
      <Check
        label="Administrator"
        name="admin"
        defaultChecked={user?.admin}
        disabled={isLastAdmin}
        hint={isLastAdmin ? "The last administrator must stay one." : "May do everything, in every repository."}
      />
      {firstForge && !user?.has_forge_account && (
        <Select
          label="Signs in with"
          name="expected_forge_id"
          options={ways}
          defaultValue={user ? (user.forge_id ?? 0) : firstForge.id}
          hint="Whoever has this login on the chosen forge becomes this user."
        />
      )}
    </>
  );
}
