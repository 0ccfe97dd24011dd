import { createContext, use, useLayoutEffect, useRef, useState } from "react";
import { Values } from "./values";

export interface FieldName {
  /** The member of the request's body. The controls of a composite field are named `NAME.anything`. */
  name: string;
  /** The name of its control, if that is not the member's. */
  control?: string;
  /** For one of several checkboxes that share a name. */
  option?: string;
  label: string;
}

interface Field extends FieldName {
  /** The field's content when it last matched the server. Undefined once the server's value changed during an edit. */
  baseline?: string;
}

/** Knows which fields of an edit form the user has changed, and which have changed on the server meanwhile. */
export class FieldTracker {
  /** By label: the server's new value, or "" if it has no short form. */
  readonly changedElsewhere = new Map<string, string>();
  /** The number of times that the server's value changed during an edit. */
  conflicts = 0;
  /** Set while the form reloads after its own save, so that those changes do not count as conflicts. */
  isReloading = false;
  private readonly fields = new Set<Field>();

  constructor(
    private readonly formId: string,
    private readonly redraw: () => void,
  ) {}

  get form() {
    return document.getElementById(this.formId) as HTMLFormElement | null;
  }

  add(name: FieldName): Field {
    const field = { ...name, baseline: this.contentOf(name) };
    this.fields.add(field);
    return field;
  }

  remove(field: Field) {
    this.fields.delete(field);
  }

  edited(): Field[] {
    return [...this.fields].filter((field) => this.isEdited(field));
  }

  /** Returns whether the field should show the server's new value, which it does unless the user has edited it. */
  noteServerChange(field: Field, value: string): boolean {
    const isEdited = this.isEdited(field);
    if (isEdited) {
      field.baseline = undefined;
      this.conflicts++;
    }

    if (!this.isReloading) this.changedElsewhere.set(field.label, value);
    this.redraw();
    return !isEdited;
  }

  /** Sends the edited members of the body, if there are any. Returns the labels of their fields. */
  async save<Body extends object>(read: (values: Values) => Body, send: (changes: Partial<Body>) => Promise<unknown>) {
    if (!this.form) throw new Error("The form was closed before it was saved.");

    const edited = this.edited().map((field) => ({ field, content: this.contentOf(field) }));
    const names = edited.map(({ field }) => field.name);
    if (names.length > 0) await send(pickMembers(read(new Values(new FormData(this.form))), names));

    for (const { field, content } of edited) {
      field.baseline = content;
      this.changedElsewhere.delete(field.label);
    }

    return edited.map(({ field }) => field.label);
  }

  private isEdited(field: Field) {
    return this.contentOf(field) !== field.baseline;
  }

  private contentOf({ name, control, option }: FieldName): string {
    const isOwn = (key: string) => (control ? key === control : key === name || key.startsWith(`${name}.`));
    const entries = [...new FormData(this.form ?? undefined)].filter(
      ([key, value]) => isOwn(key) && (option === undefined || value === option),
    );
    return JSON.stringify(entries);
  }
}

/** The named members of a body. "a.b" names the member b of its member a. */
export function pickMembers<Body extends object>(body: Body, names: string[]): Partial<Body> {
  const picked = Object.entries(body).flatMap(([key, value]) => {
    if (names.includes(key)) return [[key, value]];
    const inner = names.filter((name) => name.startsWith(`${key}.`)).map((name) => name.slice(key.length + 1));
    return inner.length > 0 ? [[key, pickMembers(value, inner)]] : [];
  });
  return Object.fromEntries(picked);
}

export const TrackerContext = createContext<FieldTracker | null>(null);

/**
 * Registers an uncontrolled field with its edit form, if it is in one. Returns the default value to render, and a key
 * that changes when the field must be rendered anew to follow the server.
 */
export function useTrackedField<T>({ name, label, ...rest }: Partial<FieldName>, stored: T, spoken = "") {
  const tracker = use(TrackerContext);
  const [shown, setShown] = useState({ key: 0, value: stored });
  const field = useRef<Field>(undefined);
  const focused = useRef<string>(undefined);
  const json = JSON.stringify(stored);
  const lastJson = useRef(json);

  useLayoutEffect(() => {
    if (!tracker || !name) return;
    const added = tracker.add({ ...rest, name, label: label ?? name });
    field.current = added;
    const control = focused.current && tracker.form?.elements.namedItem(focused.current);
    if (control instanceof HTMLElement && document.activeElement === document.body) control.focus();
    return () => tracker.remove(added);
  }, [shown.key]);

  useLayoutEffect(() => {
    if (json === lastJson.current) return;
    lastJson.current = json;
    if (field.current && tracker?.noteServerChange(field.current, spoken)) {
      focused.current = document.activeElement?.getAttribute("name") ?? undefined;
      setShown({ key: shown.key + 1, value: stored });
    }
  }, [json]);

  return tracker ? shown : { key: 0, value: stored };
}
