import { Link, Route, Switch } from "wouter";
import { hasStatus, useGet, usePages } from "../api/queries";
import type { Group, Schemas } from "../api/types";
import { AddRepository } from "../home/AddRepository";
import { RepositoryList } from "../home/RepositoryList";
import { SignInRedirect } from "../session/SignInRedirect";
import { useUser } from "../session/session";
import { Icon } from "../ui/Icon";
import { Card, NotFound, PageHeader } from "../ui/Page";
import { Paged } from "../ui/Paged";
import { Empty, Loaded } from "../ui/States";
import { AddGroup, GroupList } from "./GroupList";
import { GroupSettings } from "./GroupSettings";

export default function GroupRoutes() {
  return (
    <Switch>
      <Route path="/groups">
        <TopGroups />
      </Route>
      <Route path="/groups/:id">{({ id }) => <OneGroup key={id} id={Number(id)} page={GroupPage} />}</Route>
      <Route path="/groups/:id/settings/:section?">
        {({ id }) => <OneGroup key={id} id={Number(id)} page={GroupSettings} />}
      </Route>
      <Route>
        <NotFound />
      </Route>
    </Switch>
  );
}

function TopGroups() {
  const groups = usePages("/api/groups");
  const user = useUser();
  return (
    <div className="stack">
      <PageHeader title="Groups">{user?.admin && <AddGroup />}</PageHeader>
      <div className="card">
        <GroupList pages={groups} />
      </div>
    </div>
  );
}

function OneGroup({ id, page: Page }: { id: number; page: typeof GroupPage }) {
  const details = useGet(`/api/groups/${id}`);
  const permissions = useGet(`/api/groups/${id}/permissions`);
  const user = useUser();
  if (!user && hasStatus(details.error, 401) && !details.isFetching) return <SignInRedirect />;

  return (
    <Loaded result={details}>
      {(group) => <Loaded result={permissions}>{(may) => <Page group={group} may={may} />}</Loaded>}
    </Loaded>
  );
}

function GroupPage({ group, may }: { group: Group; may: Schemas["GroupPermissions"] }) {
  const repositories = usePages(`/api/groups/${group.id}/repos`, {}, { live: true });
  const groups = usePages(`/api/groups/${group.id}/groups`, {}, { parameter: "groups_page" });
  const mayAdd = may.admin || may.role === "write";
  const parent = group.parent_id
    ? { name: group.path.slice(0, -group.name.length - 1), to: `/groups/${group.parent_id}` }
    : { name: "Groups", to: "/groups" };
  return (
    <div className="stack">
      <PageHeader title={group.name} crumbs={[parent]}>
        {may.role !== "none" && (
          <Link href={`/groups/${group.id}/settings`} className="button">
            <Icon name="settings" />
            Settings
          </Link>
        )}
        {mayAdd && <AddRepository group={group.path} />}
      </PageHeader>
      <div className="with-aside">
        <Card title="Repositories">
          <Paged pages={repositories} empty={<Empty title="No repositories lie directly in this group" />}>
            {(items) => <RepositoryList items={items} />}
          </Paged>
        </Card>
        <Card title="Groups" actions={mayAdd && <AddGroup parent={group} />}>
          <GroupList pages={groups} />
        </Card>
      </div>
    </div>
  );
}
