import { type ReactNode, useId, useReducer, useState } from "react";
import { refresh } from "../api/queries";
import { DialogButton } from "./Dialog";
import { FieldTracker, TrackerContext } from "./FieldTracker";
import { Form } from "./Form";
import { Icon } from "./Icon";
import type { Values } from "./values";

interface Props<Body> {
  submit?: string;
  /** Reads the whole request body. Each field is named after its member. */
  read: (values: Values) => Body;
  /** Gets only the members whose fields the user changed. */
  save: (changes: Partial<Body>) => Promise<unknown>;
  children: ReactNode;
}

/** A form for something that is stored. Fields that the user has not changed follow the server, and are not sent. */
export function EditForm<Body extends object>({
  submit = "Save",
  read,
  save,
  close,
  children,
}: Props<Body> & { close?: () => void }) {
  const id = useId();
  const [, redraw] = useReducer((draws: number) => draws + 1, 0);
  const [tracker] = useState(() => new FieldTracker(id, redraw));

  async function send() {
    const { conflicts } = tracker;
    await refresh();
    // Wait for the next task, in which the refetched values reach the fields.
    await new Promise((resolve) => window.setTimeout(resolve));
    if (tracker.conflicts > conflicts) {
      throw new Error(
        "Nothing was saved: a field that you edited was also changed elsewhere. Save again to replace it.",
      );
    }

    const saved = await tracker.save(read, save);
    tracker.isReloading = true;
    return saved;
  }

  function status(saved?: string[]) {
    if (saved) return saved.length > 0 ? `Saved: ${saved.join(", ")}` : "Nothing to save";
    const edited = tracker.edited().map((field) => field.label);
    return edited.length > 0 && `Changed: ${edited.join(", ")}`;
  }

  function finish() {
    window.setTimeout(() => {
      tracker.isReloading = false;
    });
    close?.();
  }

  return (
    <Form id={id} submit={submit} send={send} status={status} close={close} onSent={finish}>
      <TrackerContext value={tracker}>{children}</TrackerContext>
      <ChangedElsewhere fields={[...tracker.changedElsewhere]} />
    </Form>
  );
}

function ChangedElsewhere({ fields }: { fields: [label: string, value: string][] }) {
  if (fields.length === 0) return null;
  return (
    <div className="notice is-blocked" role="status">
      <Icon name="error" className="status" />
      <p>
        Changed elsewhere since you opened this form:{" "}
        {fields.map(([label, value]) => (value ? `${label} (now “${value}”)` : label)).join(", ")}.
      </p>
    </div>
  );
}

/** A row's button that opens an edit form. */
export function EditButton<Body extends object>({ what, ...form }: Props<Body> & { what: string }) {
  return (
    <DialogButton label="Edit" title={`Edit ${what}`} look="quiet">
      {(close) => <EditForm {...form} close={close} />}
    </DialogButton>
  );
}
