import { api } from "../api/client";
import { usePages } from "../api/queries";
import { segment } from "../api/routes";
import type { Schemas } from "../api/types";
import { FormButton, RemoveButton } from "../ui/Dialog";
import { EditButton } from "../ui/EditForm";
import { Input } from "../ui/Fields";
import { Card } from "../ui/Page";
import { Paged } from "../ui/Paged";
import { Empty } from "../ui/States";
import { Table } from "../ui/Table";
import type { Values } from "../ui/values";
import { type Level, Origin } from "./levels";

const read = (values: Values) => ({
  address: values.text("address"),
  username: values.text("username"),
  password: values.raw("password") || undefined,
});

export function Registries({ base, owner }: Level) {
  const registries = usePages(`${base}/registries`, { inherited: true });
  const one = (address: string) => `${base}/registries/${segment(address)}` as const;
  const add = (
    <FormButton
      label="Add registry"
      title="Add registry"
      icon="plus"
      submit="Add"
      send={(values) => api.post(`${base}/registries`, read(values))}
    >
      <RegistryFields />
    </FormButton>
  );

  return (
    <Card
      title="Registries"
      about="Credentials with which agents pull private images. Steps never see them."
      actions={add}
    >
      <Paged pages={registries} empty={<Empty title="No registries" />}>
        {(items) => (
          <Table
            items={items}
            keyOf={(registry) => registry.id}
            columns={{
              Address: (registry) => <strong>{registry.address}</strong>,
              User: (registry) => registry.username,
              Level: (registry) => <Origin {...registry} />,
            }}
            actions={(registry) =>
              registry.owner === owner && (
                <>
                  <EditButton
                    what={registry.address}
                    read={read}
                    save={(changes) => api.patch(one(registry.address), changes)}
                  >
                    <RegistryFields registry={registry} />
                  </EditButton>
                  <RemoveButton what={registry.address} remove={() => api.delete(one(registry.address))}>
                    Its private images can then no longer be pulled.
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

function RegistryFields({ registry }: { registry?: Schemas["RegistryInfo"] }) {
  return (
    <>
      <Input
        label="Address"
        name="address"
        defaultValue={registry?.address}
        readOnly={!!registry}
        hint="Its host, such as ghcr.io."
        required
      />
      <Input label="User name" name="username" defaultValue={registry?.username} required />
      <Input
        label="Password or token"
        name="password"
        type="password"
        autoComplete="new-password"
        required={!registry}
        hint={registry && "Leave it empty to keep the stored one."}
      />
    </>
  );
}
