import { api } from "../api/client";
import { usePages } from "../api/queries";
import { segment } from "../api/routes";
import { FormButton, RemoveButton } from "../ui/Dialog";
import { EditButton } from "../ui/EditForm";
import { Card } from "../ui/Page";
import { Paged } from "../ui/Paged";
import { Empty } from "../ui/States";
import { Chips, Table } from "../ui/Table";
import { type Level, Origin } from "./levels";
import { readSecret, SecretFields } from "./SecretFields";

export function Secrets({ base, owner }: Level) {
  const secrets = usePages(`${base}/secrets`, { inherited: true });
  const one = (name: string) => `${base}/secrets/${segment(name)}` as const;
  const add = (
    <FormButton
      label="Add secret"
      title="Add secret"
      icon="plus"
      submit="Add"
      send={(values) => api.post(`${base}/secrets`, readSecret(values))}
    >
      <SecretFields />
    </FormButton>
  );

  return (
    <Card
      title="Secrets"
      about="Steps read them with from_secret. A value is never shown again. The nearest level wins."
      actions={add}
    >
      <Paged pages={secrets} empty={<Empty title="No secrets" />}>
        {(items) => (
          <Table
            items={items}
            keyOf={(secret) => secret.id}
            columns={{
              Name: (secret) => (
                <>
                  <strong>{secret.name}</strong>
                  {secret.keys && <small>Keys: {secret.keys.join(", ")}</small>}
                  {secret.vault && (
                    <small>
                      In {secret.vault.integration} at {secret.vault.path}
                    </small>
                  )}
                  <small>{secret.note}</small>
                </>
              ),
              Level: (secret) => <Origin {...secret} />,
              Events: (secret) => <Chips items={secret.events} none="Variables only" />,
              Plugins: (secret) => <Chips items={secret.images} none="Any step" />,
            }}
            actions={(secret) =>
              secret.owner === owner && (
                <>
                  <EditButton
                    what={secret.name}
                    read={readSecret}
                    save={(changes) => api.patch(one(secret.name), changes)}
                  >
                    <SecretFields secret={secret} />
                  </EditButton>
                  <RemoveButton what={secret.name} remove={() => api.delete(one(secret.name))}>
                    Pipelines that need it will fail, unless a level above has one of the same name.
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
