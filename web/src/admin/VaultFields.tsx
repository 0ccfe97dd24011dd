import { useState } from "react";
import type { Schemas } from "../api/types";
import { FieldGroup, Input, Select, TextArea } from "../ui/Fields";
import type { Values } from "../ui/values";
import { GrantFields, readGrants } from "./GrantFields";

export const readIntegration = (values: Values) => ({
  name: values.text("name"),
  address: values.text("address"),
  token: values.text("token"),
  role_id: values.text("role_id"),
  secret_id: values.text("secret_id"),
  mount: values.text("mount"),
  auth_mount: values.text("auth_mount"),
  namespace: values.text("namespace"),
  ca_certificate: values.text("ca_certificate"),
  grants: readGrants(values),
});

export function VaultFields({ vault }: { vault?: Schemas["IntegrationInfo"] }) {
  const [auth, setAuth] = useState(vault?.auth ?? "token");
  const [address, setAddress] = useState<string>();
  // The server does not send stored credentials to a new address, so changing the address requires new ones.
  const isKept = auth === vault?.auth && (address ?? vault.address) === vault.address;
  const credential = {
    type: "password",
    autoComplete: "new-password",
    required: !isKept,
    hint: isKept && "Leave it empty to keep the stored one.",
  };
  return (
    <>
      <div className="fields">
        <Input label="Name" name="name" defaultValue={vault?.name} required />
        <Input
          label="Address"
          name="address"
          type="url"
          defaultValue={vault?.address}
          placeholder="https://vault.example.com:8200"
          onChange={(event) => setAddress(event.target.value)}
          required
        />
      </div>
      <Select
        label="Signs in with"
        options={{ token: "A token", approle: "An AppRole" }}
        value={auth}
        onChange={(event) => setAuth(event.target.value)}
      />
      {auth === "token" ? (
        <Input label="Token" name="token" {...credential} />
      ) : (
        <div className="fields">
          <Input label="Role id" name="role_id" {...credential} />
          <Input label="Secret id" name="secret_id" {...credential} />
        </div>
      )}
      <details>
        <summary>Mounts, namespace and certificate</summary>
        <Input label="KV mount" name="mount" defaultValue={vault?.mount ?? "secret"} hint="Of a version 2 engine." />
        <Input label="AppRole mount" name="auth_mount" defaultValue={vault?.auth_mount ?? "approle"} />
        <Input label="Namespace" name="namespace" defaultValue={vault?.namespace} />
        <TextArea label="CA certificate" name="ca_certificate" defaultValue={vault?.ca_certificate} />
      </details>
      <FieldGroup name="grants" label="Grants" stored={vault?.grants ?? []}>
        {(grants) => <GrantFields initial={grants} />}
      </FieldGroup>
    </>
  );
}
