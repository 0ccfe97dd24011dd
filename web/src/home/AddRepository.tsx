import { Link, useLocation } from "wouter";
import { api, href } from "../api/client";
import type { Schemas } from "../api/types";
import { useUser } from "../session/session";
import { visibilities } from "../settings/choices";
import { shellWord } from "../text/words";
import { FormButton } from "../ui/Dialog";
import { Check, Input, Select, TextArea } from "../ui/Fields";
import { Snippet } from "../ui/Snippet";
import type { Values } from "../ui/values";

export function AddRepository({ group }: { group?: string }) {
  const [, navigate] = useLocation();
  const user = useUser();
  async function add(values: Values) {
    const optional = (name: string) => values.text(name) || undefined;
    const url = optional("clone_url");
    const repository = await api.post("/api/repos", {
      full_name: values.text("full_name"),
      visibility: values.choice<Schemas["Visibility"]>("visibility"),
      create_groups: values.has("create_groups"),
      clone_url: url,
      remote: url
        ? { username: optional("username"), password: optional("password"), ssh_key: optional("ssh_key") }
        : undefined,
    });
    navigate(`/repos/${repository.id}`);
  }

  return (
    <FormButton label="Add repository" title="Add repository" icon="plus" look="primary" submit="Add" send={add}>
      <Input
        label="Name"
        name="full_name"
        defaultValue={`${group ?? user?.login}/`}
        hint="With its group, such as acme/shop."
        required
      />
      <Check label="Create its group if it does not exist" name="create_groups" />
      <Select label="Visibility" name="visibility" options={visibilities} />
      <Input label="Git URL to mirror" name="clone_url" hint="Leave it empty to push to this server instead." />
      <details>
        <summary>Credentials for that URL</summary>
        <Input label="User name" name="username" />
        <Input label="Password or token" name="password" type="password" autoComplete="new-password" />
        <TextArea label="SSH private key" name="ssh_key" />
      </details>
    </FormButton>
  );
}

export function PushCommand({ url }: { url?: string }) {
  const user = useUser();
  const remote = url ?? window.location.origin + href(`/git/${user?.login}/demo.git`);
  return (
    <>
      <Snippet label="Push it, and its pipeline starts" text={`git push ${shellWord(remote)} HEAD:refs/heads/main`} />
      <p>
        When git asks, give any user name, and one of <Link href="/user/tokens">your tokens</Link> as the password.
      </p>
    </>
  );
}
