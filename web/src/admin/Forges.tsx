import { api, basePath } from "../api/client";
import { usePages } from "../api/queries";
import type { Schemas } from "../api/types";
import { type Forge, forgeTypes } from "../forges/forges";
import { useSession } from "../session/session";
import { FormButton, RemoveButton } from "../ui/Dialog";
import { EditButton } from "../ui/EditForm";
import { Check, Input, Select, TextArea } from "../ui/Fields";
import { Card } from "../ui/Page";
import { Paged } from "../ui/Paged";
import { Snippet } from "../ui/Snippet";
import { Empty } from "../ui/States";
import { Chips, Table } from "../ui/Table";
import type { Values } from "../ui/values";

const read = (values: Values) => ({
  type: values.choice<Schemas["ForgeType"]>("type"),
  url: values.text("url"),
  client: values.text("client"),
  oauth_client_secret: values.text("oauth_client_secret"),
  orgs: values.words("orgs"),
  oauth_host: values.text("oauth_host"),
  ca_certificate: values.text("ca_certificate"),
  skip_verify: values.has("skip_verify"),
  additional_options: { "merge-ref": values.has("additional_options.merge-ref") },
});

export function Forges() {
  const forges = usePages("/api/forges");
  const add = (
    <FormButton
      label="Add forge"
      title="Add forge"
      icon="plus"
      submit="Add"
      send={(values) => api.post("/api/forges", read(values))}
    >
      <ForgeFields />
    </FormButton>
  );
  return (
    <Card title="Forges" about="Users sign in with these, and switch their repositories on." actions={add}>
      <Paged pages={forges} empty={<Empty title="No forges">GitHub, Gitea, Forgejo and GitLab can be added.</Empty>}>
        {(items) => (
          <Table
            items={items}
            keyOf={(forge) => forge.id}
            columns={{
              Forge: (forge) => (
                <>
                  <strong>{forgeTypes[forge.type]}</strong>
                  <small>{forge.url}</small>
                </>
              ),
              Id: (forge) => forge.id,
              Organisations: (forge) => <Chips items={forge.orgs ?? []} none="As the server's options say" />,
              "Set up": (forge) => (forge.retired ? "No longer" : forge.from_options ? "In the options" : "Here"),
            }}
            actions={(forge) => (!forge.from_options || forge.retired) && <Changes forge={forge} />}
          />
        )}
      </Paged>
    </Card>
  );
}

function Changes({ forge }: { forge: Forge }) {
  const route = `/api/forges/${forge.id}` as const;
  return (
    <>
      <EditButton what={forge.url} read={read} save={(changes) => api.patch(route, changes)}>
        <ForgeFields forge={forge} />
      </EditButton>
      <RemoveButton what={forge.url} remove={() => api.delete(route)}>
        Those who sign in with it are signed out, until a forge is added at the same address. Its repositories must be
        deleted first.
      </RemoveButton>
    </>
  );
}

function ForgeFields({ forge }: { forge?: Forge }) {
  const serverUrl = useSession().data?.server_url;
  return (
    <>
      <Snippet label="On the forge, register an OAuth application with this callback" text={`${serverUrl}/authorize`} />
      {serverUrl !== window.location.origin + basePath && (
        <small>
          This is the server's configured address, which is not the one in your browser. Sign-in works only at the
          configured address; change it with <code>--host</code>.
        </small>
      )}
      <div className="fields">
        <Select label="Type" name="type" options={forgeTypes} defaultValue={forge?.type} />
        <Input
          label="Address"
          name="url"
          type="url"
          defaultValue={forge?.url}
          placeholder="https://github.com"
          required
        />
      </div>
      <div className="fields">
        <Input label="Client id" name="client" defaultValue={forge?.client ?? ""} required />
        <Input
          label="Client secret"
          name="oauth_client_secret"
          type="password"
          autoComplete="new-password"
          hint={forge && "Leave this empty to keep it."}
          required={!forge}
        />
      </div>
      <Input
        label="Organisations"
        name="orgs"
        defaultValue={forge?.orgs?.join(", ")}
        hint="If any are named, here or in the server's options, only their members may sign in."
      />
      <div className="field">
        <Check
          label="Build pull requests merged with their target"
          name="additional_options.merge-ref"
          defaultChecked={!!forge?.additional_options?.["merge-ref"]}
          hint="For GitHub only."
        />
      </div>
      <details>
        <summary>For a self-hosted forge</summary>
        <Input
          label="Address for browsers"
          name="oauth_host"
          type="url"
          defaultValue={forge?.oauth_host ?? ""}
          hint="If they reach it by another one than this server does."
        />
        <TextArea label="CA certificate" name="ca_certificate" defaultValue={forge?.ca_certificate ?? ""} />
        <div className="field">
          <Check label="Do not check its certificate" name="skip_verify" defaultChecked={!!forge?.skip_verify} />
        </div>
      </details>
    </>
  );
}
