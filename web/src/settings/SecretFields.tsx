import { useState } from "react";
import type { Schemas } from "../api/types";
import { Checks, Input, Pairs, Select, TextArea } from "../ui/Fields";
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
    integration: values.text("integration"),
    path: values.text("path"),
    key: values.text("key") || undefined,
    version: Number(values.text("version")) || undefined,
  };
  return {
    name: values.text("name"),
    value: values.raw("value") || undefined,
    data: values.has("data.name") ? values.pairs("data") : undefined,
    vault: values.has("path") ? vault : undefined,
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
      {kind === "data" && (
        <Pairs
          label="Keys"
          name="data"
          noun="key"
          initial={isStored ? {} : { "": "" }}
          hint={isStored && "Keys entered here replace all that are stored."}
        />
      )}
      {kind === "vault" && (
        <div className="fields">
          <Input label="Integration" name="integration" defaultValue={secret?.vault?.integration ?? ""} required />
          <Input label="Path" name="path" defaultValue={secret?.vault?.path ?? ""} required />
          <Input
            label="Key"
            name="key"
            defaultValue={secret?.vault?.key ?? ""}
            hint="Empty for all keys at that path."
          />
          <Input
            label="Version"
            name="version"
            type="number"
            min={1}
            defaultValue={secret?.vault?.version ?? ""}
            hint="Empty for the newest."
          />
        </div>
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
