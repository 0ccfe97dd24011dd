import { Fragment } from "react";
import type { Schemas } from "../api/types";
import { capital } from "../text/words";
import { Input, TextArea, useRows } from "../ui/Fields";
import { Icon } from "../ui/Icon";
import type { Values } from "../ui/values";

type Value = Schemas["VariableValue"];

const kinds = ["branch", "tag", "ref"] as const;

export function describeWhen(when: Value["when"]): string {
  const parts = kinds.flatMap((kind) => {
    const patterns = when?.[kind];
    if (!patterns) return [];
    const except = patterns.exclude?.length ? ` except ${patterns.exclude.join(", ")}` : "";
    return `${kind} ${patterns.include?.join(", ") ?? ""}${except}`;
  });
  return parts.length > 0 ? `on ${parts.join(" or ")}` : "always";
}

function readValue(values: Values, row: string): Value {
  const conditions = kinds.flatMap((kind) => {
    const include = values.lines(`${row}.${kind}.include`);
    const exclude = values.lines(`${row}.${kind}.exclude`);
    return include.length + exclude.length > 0 ? [[kind, { include, exclude }] as const] : [];
  });
  return {
    secret_name: values.text(`${row}.secret`),
    secret_var: values.text(`${row}.key`) || undefined,
    when: conditions.length > 0 ? Object.fromEntries(conditions) : undefined,
  };
}

export const readVariable = (values: Values): Schemas["VariableInput"] => ({
  name: values.text("name"),
  values: values.all("row").map((row) => readValue(values, row)),
});

export function VariableFields({ variable }: { variable?: Schemas["VariableInfo"] }) {
  const { rows, add, remove, raise } = useRows<Value>(variable?.values ?? [{}]);
  return (
    <>
      <Input label="Name" name="name" defaultValue={variable?.name} required />
      {rows.map(({ id, value }, index) => (
        <fieldset key={id} className="choice">
          <legend>Value {index + 1}</legend>
          <ValueFields row={id} value={value} />
          {rows.length > 1 && (
            <div className="form-actions">
              {index > 0 && (
                <button type="button" className="quiet" onClick={() => raise(index)}>
                  Move up
                </button>
              )}
              <button type="button" className="quiet" onClick={() => remove(id)}>
                Remove
              </button>
            </div>
          )}
        </fieldset>
      ))}
      <div>
        <button type="button" onClick={() => add({})}>
          <Icon name="plus" />
          Add a value
        </button>
      </div>
    </>
  );
}

function ValueFields({ row, value }: { row: number; value: Value }) {
  return (
    <>
      <input type="hidden" name="row" value={row} />
      <div className="fields">
        <Input label="Secret" name={`${row}.secret`} defaultValue={value.secret_name ?? ""} required />
        <Input
          label="Key"
          name={`${row}.key`}
          defaultValue={value.secret_var ?? ""}
          hint="Empty for a secret with one value."
        />
      </div>
      <details open={!!value.when}>
        <summary>Only for some branches, tags or refs</summary>
        <small>One a line: a name, or a /regular expression/.</small>
        <div className="fields">
          {kinds.map((kind) => (
            <Fragment key={kind}>
              <TextArea
                label={`${capital(kind)} is`}
                name={`${row}.${kind}.include`}
                rows={1}
                defaultValue={value.when?.[kind]?.include?.join("\n")}
              />
              <TextArea
                label={`${capital(kind)} is not`}
                name={`${row}.${kind}.exclude`}
                rows={1}
                defaultValue={value.when?.[kind]?.exclude?.join("\n")}
              />
            </Fragment>
          ))}
        </div>
      </details>
    </>
  );
}
