import { usePages } from "../api/queries";
import { dateTime } from "../text/time";
import { Card } from "../ui/Page";
import { Paged } from "../ui/Paged";
import { SearchBox, useFilter } from "../ui/SearchBox";
import { Empty } from "../ui/States";
import { Table } from "../ui/Table";

export function Audit() {
  const actor = useFilter("actor");
  const action = useFilter("action");
  const entries = usePages("/api/audit", { actor_contains: actor.value.trim(), action_contains: action.value.trim() });
  const filters = (
    <>
      <SearchBox label="User" {...actor} />
      <SearchBox label="Action" {...action} />
    </>
  );
  return (
    <Card
      title="Audit log"
      about="Who changed what, the newest first. A filter matches any part of the text."
      actions={filters}
    >
      <Paged pages={entries} empty={<Empty title="No entry matches" />}>
        {(items) => (
          <Table
            items={items}
            keyOf={(entry) => entry.id}
            columns={{
              Time: (entry) => <span className="number muted">{dateTime(entry.time)}</span>,
              User: (entry) => entry.actor,
              Action: (entry) => <code className="number">{entry.action}</code>,
              Subject: (entry) => (
                <>
                  {entry.subject}
                  <small>{entry.detail}</small>
                </>
              ),
            }}
          />
        )}
      </Paged>
    </Card>
  );
}
