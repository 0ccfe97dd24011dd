import { api } from "../api/client";
import { usePages } from "../api/queries";
import { FormButton, RemoveButton } from "../ui/Dialog";
import { Input, Select } from "../ui/Fields";
import { Card } from "../ui/Page";
import { Paged } from "../ui/Paged";
import { Snippet } from "../ui/Snippet";
import { Empty } from "../ui/States";
import { Table } from "../ui/Table";
import { Ago } from "../ui/Time";
import type { Values } from "../ui/values";

const lives = { 7: "In a week", 30: "In 30 days", 90: "In 90 days", 365: "In a year", never: "Never" };

function issue(values: Values) {
  const days = Number(values.text("days"));
  const expires = days ? Math.floor(Date.now() / 1000) + days * 86400 : undefined;
  return api.post("/api/user/tokens", { name: values.text("name"), expires });
}

export function Tokens() {
  const tokens = usePages("/api/user/tokens");
  const add = (
    <FormButton
      label="Add token"
      title="Add token"
      icon="plus"
      submit="Add"
      send={issue}
      result={(made) => <Snippet label="Copy it now: it is not shown again" text={made.token ?? ""} />}
    >
      <Input label="What it is for" name="name" required />
      <Select label="Expires" name="days" options={lives} defaultValue="90" />
    </FormButton>
  );

  return (
    <Card title="Tokens" about="A token acts as you: in git, the command line and the API." actions={add}>
      <Paged pages={tokens} empty={<Empty title="No tokens" />}>
        {(items) => (
          <Table
            items={items}
            keyOf={(token) => token.id}
            columns={{
              Name: (token) => <strong>{token.name}</strong>,
              Created: (token) => <Ago seconds={token.created} />,
              Expires: (token) => <Ago seconds={token.expires} />,
            }}
            actions={(token) =>
              token.from_options ? (
                <span className="muted">Set in the server's options</span>
              ) : (
                <RemoveButton verb="Revoke" what={token.name} remove={() => api.delete(`/api/user/tokens/${token.id}`)}>
                  Whatever uses it stops working, and so do the sessions that were started with it.
                </RemoveButton>
              )
            }
          />
        )}
      </Paged>
    </Card>
  );
}
