import { api } from "../api/client";
import { usePages } from "../api/queries";
import { segment } from "../api/routes";
import type { Schemas } from "../api/types";
import { FormButton, RemoveButton } from "../ui/Dialog";
import { EditButton } from "../ui/EditForm";
import { Card } from "../ui/Page";
import { Paged } from "../ui/Paged";
import { Empty } from "../ui/States";
import { Table } from "../ui/Table";
import { withOwnerIds } from "./GrantFields";
import { readIntegration, VaultFields } from "./VaultFields";

const one = (vault: Schemas["IntegrationInfo"]) => `/api/integrations/${segment(String(vault.id))}` as const;

export function Vaults() {
  const vaults = usePages("/api/integrations");
  const add = (
    <FormButton
      label="Add integration"
      title="Add integration"
      icon="plus"
      submit="Add"
      send={async (values) => api.post("/api/integrations", await withOwnerIds(readIntegration(values)))}
    >
      <VaultFields />
    </FormButton>
  );
  return (
    <Card title="Vault" about="Vault and OpenBao servers that pipelines read secrets from." actions={add}>
      <Paged pages={vaults} empty={<Empty title="No integrations" />}>
        {(items) => (
          <Table
            items={items}
            keyOf={(vault) => vault.id}
            columns={{
              Name: (vault) => (
                <>
                  <strong>{vault.name}</strong>
                  <small>{vault.address}</small>
                </>
              ),
              "Signs in with": (vault) => (vault.auth === "token" ? "A token" : "An AppRole"),
              Grants: (vault) => <Grants grants={vault.grants} />,
            }}
            actions={(vault) => (
              <>
                <EditButton
                  what={vault.name}
                  read={readIntegration}
                  save={async (changes) => api.patch(one(vault), await withOwnerIds(changes))}
                >
                  <VaultFields vault={vault} />
                </EditButton>
                <RemoveButton what={vault.name} remove={() => api.delete(one(vault))}>
                  Workflows that read from it will fail. Secrets that point into it must be deleted first.
                </RemoveButton>
              </>
            )}
          />
        )}
      </Paged>
    </Card>
  );
}

const grantsShown = 5;

function Grants({ grants }: { grants: Schemas["VaultGrant"][] }) {
  if (grants.length === 0) return <span className="muted">None: no pipeline can read it</span>;
  return (
    <>
      {grants.slice(0, grantsShown).map((grant) => (
        <div key={JSON.stringify(grant)}>
          <code>{grant.path}</code> <span className="muted">for {grant.owner ?? "every repository"}</span>
        </div>
      ))}
      {grants.length > grantsShown && <small>And {grants.length - grantsShown} more</small>}
    </>
  );
}
