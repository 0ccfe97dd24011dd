import { type ComponentProps, type ReactNode, useId, useState } from "react";
import { spoken } from "../text/words";
import { TrackerContext, useTrackedField } from "./FieldTracker";
import { Icon } from "./Icon";

interface Labelled {
  label: string;
  hint?: ReactNode;
}

function Field({
  label,
  hint,
  children,
}: Labelled & { children: (links: { id: string; "aria-describedby"?: string }) => ReactNode }) {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      {children({ id, "aria-describedby": hint ? `${id}-hint` : undefined })}
      {hint && <small id={`${id}-hint`}>{hint}</small>}
    </div>
  );
}

export const verbatim = { autoComplete: "off", autoCapitalize: "off", spellCheck: false };

export function Input({ label, hint, defaultValue, ...input }: Labelled & ComponentProps<"input">) {
  const { key, value } = useTrackedField({ name: input.name, label }, defaultValue, String(defaultValue ?? ""));
  return (
    <Field label={label} hint={hint}>
      {(links) => <input key={key} {...verbatim} {...links} defaultValue={value} {...input} />}
    </Field>
  );
}

export function TextArea({ label, hint, defaultValue, ...input }: Labelled & ComponentProps<"textarea">) {
  const { key, value } = useTrackedField({ name: input.name, label }, defaultValue);
  return (
    <Field label={label} hint={hint}>
      {(links) => <textarea key={key} rows={3} {...verbatim} {...links} defaultValue={value} {...input} />}
    </Field>
  );
}

/** Several controls, named `NAME.anything`, that an edit form tracks and sends as one member. */
export function FieldGroup<T>({
  name,
  label,
  stored,
  children,
}: {
  name: string;
  label: string;
  stored: T;
  children: (initial: T) => ReactNode;
}) {
  const { key, value } = useTrackedField({ name, label }, stored);
  return (
    <TrackerContext key={key} value={null}>
      {children(value)}
    </TrackerContext>
  );
}

/** `of` maps each option's value to its label. */
export function Options({ of }: { of: Record<string, string> }) {
  return Object.entries(of).map(([value, name]) => (
    <option key={value} value={value}>
      {name}
    </option>
  ));
}

export function Select({
  label,
  hint,
  options,
  defaultValue,
  ...input
}: Labelled & ComponentProps<"select"> & { options: Record<string, string> }) {
  const { key, value } = useTrackedField({ name: input.name, label }, defaultValue, options[String(defaultValue)]);
  return (
    <Field label={label} hint={hint}>
      {(links) => (
        <select key={key} {...links} defaultValue={value} {...input}>
          <Options of={options} />
        </select>
      )}
    </Field>
  );
}

export function Check({ label, hint, defaultChecked, ...input }: Labelled & ComponentProps<"input">) {
  const field = { name: input.name, option: input.value?.toString(), label };
  const { key, value } = useTrackedField(field, defaultChecked, defaultChecked ? "on" : "off");
  return (
    <label className="check">
      <input key={key} type="checkbox" defaultChecked={value} {...input} />
      <span>
        {label}
        {hint && <small>{hint}</small>}
      </span>
    </label>
  );
}

export function Checks({
  label,
  hint,
  name,
  options,
  chosen,
}: Labelled & { name: string; options: string[]; chosen: string[] }) {
  // Include stored values that this page does not know, so that saving does not drop them.
  const all = [...new Set([...options, ...chosen])];
  return (
    <fieldset name={name} className="field">
      <legend>{label}</legend>
      <div className="checks">
        {all.map((value) => (
          <Check key={value} name={name} value={value} label={spoken(value)} defaultChecked={chosen.includes(value)} />
        ))}
      </div>
      {hint && <small>{hint}</small>}
    </fieldset>
  );
}

/** Rows of a form that can be added and removed. Each keeps its id, and so what was typed into it. */
export function useRows<T>(initial: T[]) {
  const [rows, setRows] = useState(() => initial.map((value, id) => ({ id, value })));
  return {
    rows,
    add: (value: T) => setRows([...rows, { id: Math.max(-1, ...rows.map((row) => row.id)) + 1, value }]),
    remove: (id: number) => setRows(rows.filter((row) => row.id !== id)),
    raise: (index: number) => setRows(rows.toSpliced(index - 1, 2, ...rows.slice(index - 1, index + 1).reverse())),
  };
}

type PairsProps = Labelled & { name: string; noun: string; initial?: Record<string, string> };

export function Pairs({ initial, ...props }: PairsProps) {
  return (
    <FieldGroup name={props.name} label={props.label} stored={initial}>
      {(pairs) => <PairRows {...props} initial={pairs} />}
    </FieldGroup>
  );
}

function PairRows({ label, hint, name, noun, initial = {} }: PairsProps) {
  const { rows, add, remove } = useRows(Object.entries(initial));
  return (
    <fieldset name={name} className="field">
      <legend>{label}</legend>
      {rows.map(({ id, value: [key, value] }) => (
        <div key={id} className="pair">
          <input
            {...verbatim}
            name={`${name}.name`}
            aria-label={`Name of the ${noun}`}
            placeholder="NAME"
            defaultValue={key}
            required
          />
          <textarea
            {...verbatim}
            name={`${name}.value`}
            aria-label={`Value of the ${noun}`}
            placeholder="value"
            defaultValue={value}
            rows={1}
          />
          <button type="button" className="quiet" onClick={() => remove(id)}>
            <Icon name="close" label={`Remove the ${noun}`} />
          </button>
        </div>
      ))}
      <button type="button" onClick={() => add(["", ""])}>
        <Icon name="plus" />
        Add a {noun}
      </button>
      {hint && <small>{hint}</small>}
    </fieldset>
  );
}
