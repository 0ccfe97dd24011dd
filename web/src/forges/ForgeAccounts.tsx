import { useSearchParams } from "wouter";
import { api } from "../api/client";
import { useGet } from "../api/queries";
import { RemoveButton } from "../ui/Dialog";
import { Card } from "../ui/Page";
import { Loaded, Problem } from "../ui/States";
import { Table } from "../ui/Table";
import { Ago } from "../ui/Time";
import { authorizeAddress, signInProblem, useForges } from "./forges";

export function ForgeAccounts() {
  const forges = useForges();
  const result = useGet("/api/user/forges");
  const error = useSearchParams()[0].get("error");
  return (
    <Card title="Forges" about="Your roles in a forge's repositories are those that your account has there.">
      <Problem error={error ? signInProblem(error) : null} />
      <Loaded result={result}>
        {(accounts) => (
          <Table
            items={forges.map((forge) => ({ forge, account: accounts.find((each) => each.forge_id === forge.id) }))}
            keyOf={({ forge }) => forge.id}
            columns={{
              Forge: ({ forge }) => <strong>{forge.name}</strong>,
              Account: ({ account }) => account?.login ?? <span className="muted">None</span>,
              "Roles read": ({ account }) =>
                account && (account.connected ? <Ago seconds={account.synced} /> : "Revoked"),
            }}
            actions={({ forge, account }) => (
              <>
                {!account?.connected && (
                  <a className="button" href={authorizeAddress(forge, "/user/forges", true)}>
                    Connect {forge.name}
                  </a>
                )}
                {account && !account.primary && (
                  <RemoveButton
                    verb="Disconnect"
                    what={forge.name}
                    remove={() => api.delete(`/api/user/forges/${forge.id}`)}
                  >
                    You lose the roles that it gave you.
                  </RemoveButton>
                )}
              </>
            )}
          />
        )}
      </Loaded>
    </Card>
  );
}
