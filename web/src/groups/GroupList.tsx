import { Link, useLocation } from "wouter";
import { api } from "../api/client";
import type { Pages } from "../api/queries";
import type { Group } from "../api/types";
import { FormButton } from "../ui/Dialog";
import { Input } from "../ui/Fields";
import { Icon } from "../ui/Icon";
import { Paged } from "../ui/Paged";
import { Empty } from "../ui/States";
import type { Values } from "../ui/values";

export function GroupList({ pages }: { pages: Pages<Group[]> }) {
  return (
    <Paged
      pages={pages}
      empty={<Empty title="No groups">Repositories in a group share its members and secrets.</Empty>}
    >
      {(groups) => (
        <ul className="rows">
          {groups.map((group) => (
            <li key={group.id} className="row">
              <Icon name={group.is_user ? "user" : "folder"} className="muted" />
              <div className="row-text">
                <Link href={`/groups/${group.id}`} className="row-link">
                  {group.name}
                </Link>
              </div>
              {!group.parent_id && <span className="badge">{group.is_user ? "Personal" : "Organisation"}</span>}
            </li>
          ))}
        </ul>
      )}
    </Paged>
  );
}

/** Without a parent, this button adds an organisation. */
export function AddGroup({ parent }: { parent?: Group }) {
  const [, navigate] = useLocation();
  const label = parent ? "Add group" : "Add organisation";
  async function add(values: Values) {
    const name = values.text("name");
    const request = parent
      ? api.post("/api/groups", { path: `${parent.path}/${name}` })
      : api.post("/api/orgs", { name });
    navigate(`/groups/${(await request).id}`);
  }

  return (
    <FormButton label={label} title={label} icon="plus" look={parent ? "quiet" : "primary"} submit="Add" send={add}>
      <Input label="Name" name="name" required />
    </FormButton>
  );
}
