import { useState } from "react";
import type { Schemas } from "../api/types";
import { Check, Checks, FieldGroup, Input, Pairs, Select, TextArea, verbatim } from "../ui/Fields";
import { useTrackedField } from "../ui/FieldTracker";
import type { Values } from "../ui/values";
import { events } from "./choices";

type Secret = Schemas["SecretInfo"];

const kinds = { value: "One value", data: "Several values, by key", vault: "A place in Vault or OpenBao" };

function kindOf(secret?: Secret): string {
  if (secret?.vault) return "vault";
  return secret?.keys ? "data" : "value";
}

/** A value that was not entered is left out, and so stays as it is. */
export function readSecret(values: Values): Schemas["SecretInput"] {
  const vault = {
    integration: values.text("vault.integration"),
    path: values.text("vault.path"),
    key: values.text("vault.key") || undefined,
    version: Number(values.text("vault.version")) || undefined,
  };
  const removed = values.all("remove_keys");
  const retyped = values
    .all("stored_keys")
    .map((key) => [key, values.raw(`stored_key.${key}`)] as const)
    .filter(([key, text]) => text && !removed.includes(key));
  return {
    name: values.text("name"),
    value: values.raw("value") || undefined,
    data: values.has("data.name") ? values.pairs("data") : undefined,
    set_keys: { ...Object.fromEntries(retyped), ...values.pairs("set_keys") },
    remove_keys: removed,
    vault: values.has("vault.path") ? vault : undefined,
    events: values.all("events"),
    images: values.words("images"),
    note: values.text("note"),
  };
}

export function SecretFields({ secret }: { secret?: Secret }) {
  const [kind, setKind] = useState(kindOf(secret));
  const isStored = secret !== undefined && kind === kindOf(secret);
  return (
    <>
      <div className="fields">
        <Input label="Name" name="name" defaultValue={secret?.name} required />
        <Select label="Holds" options={kinds} value={kind} onChange={(event) => setKind(event.target.value)} />
      </div>
      {kind === "value" && (
        <TextArea
          label="Value"
          name="value"
          required={!isStored}
          hint={isStored && "Leave it empty to keep the stored one."}
        />
      )}
      {kind === "data" && isStored && <StoredKeys keys={secret.keys ?? []} />}
      {kind === "data" && !isStored && <Pairs label="Keys" name="data" noun="key" initial={{ "": "" }} />}
      {kind === "vault" && (
        <FieldGroup name="vault" label="Place in the vault" stored={secret?.vault}>
          {(place) => (
            <div className="fields">
              <Input label="Integration" name="vault.integration" defaultValue={place?.integration ?? ""} required />
              <Input label="Path" name="vault.path" defaultValue={place?.path ?? ""} required />
              <Input
                label="Key"
                name="vault.key"
                defaultValue={place?.key ?? ""}
                hint="Empty for all keys at that path."
              />
              <Input
                label="Version"
                name="vault.version"
                type="number"
                min={1}
                defaultValue={place?.version ?? ""}
                hint="Empty for the newest."
              />
            </div>
          )}
        </FieldGroup>
      )}
      <Checks
        label="Events that get it"
        name="events"
        options={events}
        chosen={secret?.events ?? ["push", "tag", "deployment"]}
        hint="Whoever can open a pull request can read what pull requests get."
      />
      <Input
        label="Only for these plugins"
        name="images"
        defaultValue={secret?.images.join(", ")}
        hint="Images, with commas between. Empty allows every step."
      />
      <Input label="Note" name="note" defaultValue={secret?.note} />
    </>
  );
}

/** Each key is changed or removed separately. The values are never shown. */
function StoredKeys({ keys }: { keys: string[] }) {
  return (
    <>
      <fieldset name="data" className="field">
        <legend>Keys</legend>
        {keys.map((key) => (
          <StoredKey key={key} name={key} />
        ))}
        <small>A key whose value you leave empty keeps the stored one.</small>
      </fieldset>
      <Pairs label="New keys" name="set_keys" noun="key" />
    </>
  );
}

function StoredKey({ name }: { name: string }) {
  useTrackedField({ name: "set_keys", control: `stored_key.${name}`, label: name }, "");
  return (
    <div className="stored-key">
      <code>{name}</code>
      <input type="hidden" name="stored_keys" value={name} />
      <textarea
        {...verbatim}
        name={`stored_key.${name}`}
        aria-label={`New value of ${name}`}
        placeholder="Unchanged"
        rows={1}
      />
      <Check label="Remove" aria-label={`Remove ${name}`} name="remove_keys" value={name} />
    </div>
  );
}
