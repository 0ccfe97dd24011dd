import { api } from "../../api/client";
import { useGet } from "../../api/queries";
import { EditForm } from "../../ui/EditForm";
import { Input, TextArea } from "../../ui/Fields";
import { Card } from "../../ui/Page";
import { Snippet } from "../../ui/Snippet";
import { Loaded, Problem } from "../../ui/States";
import { Ago } from "../../ui/Time";
import type { Values } from "../../ui/values";
import { useRepository } from "../context";

const read = (values: Values) => ({
  clone_url: values.text("clone_url"),
  poll_seconds: Number(values.text("poll_seconds")),
  username: values.text("username") || undefined,
  password: values.raw("password") || undefined,
  ssh_key: values.raw("ssh_key") || undefined,
  known_hosts: values.raw("known_hosts"),
  ca_certificate: values.raw("ca_certificate"),
});

export function Mirror() {
  const route = `/api/repos/${useRepository().repository.id}/remote` as const;
  const result = useGet(route);
  const kept = (isSet: boolean) => (isSet ? "One is stored. Leave this empty to keep it." : undefined);

  return (
    <Loaded result={result}>
      {(remote) => (
        <Card
          title="Mirror"
          about={
            <>
              Last fetched: <Ago seconds={remote.last_fetched} />
            </>
          }
        >
          <Problem error={remote.last_error ? new Error(remote.last_error) : null} />
          <EditForm read={read} save={(changes) => api.put(route, changes)}>
            <Snippet label="A POST to this address makes the server fetch" text={remote.hook_url} />
            <div className="fields">
              <Input label="Git URL" name="clone_url" defaultValue={remote.clone_url} required />
              <Input
                label="Seconds between fetches"
                name="poll_seconds"
                type="number"
                min={0}
                defaultValue={remote.poll_seconds}
                hint="0 fetches only on a POST."
                required
              />
            </div>
            <div className="fields">
              <Input label="User name" name="username" />
              <Input
                label="Password or token"
                name="password"
                type="password"
                autoComplete="new-password"
                hint={kept(remote.has_password)}
              />
            </div>
            <TextArea label="SSH private key" name="ssh_key" hint={kept(remote.has_ssh_key)} />
            <TextArea label="Known hosts" name="known_hosts" defaultValue={remote.known_hosts} />
            <TextArea label="CA certificate" name="ca_certificate" defaultValue={remote.ca_certificate} />
          </EditForm>
        </Card>
      )}
    </Loaded>
  );
}
