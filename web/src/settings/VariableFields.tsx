import { Fragment } from "react";
import type { Schemas } from "../api/types";
import { capital } from "../text/words";
import { FieldGroup, Input, TextArea, useRows } from "../ui/Fields";
import { Icon } from "../ui/Icon";
import type { Values } from "../ui/values";

type Value = Schemas["VariableValue"];

const kinds = ["branch", "tag", "ref"] as const;

const anyName = "/.*/";

const includesNothing = (when: Value["when"]) => kinds.every((kind) => !when?.[kind]?.include?.length);

export function describeWhen(when: Value["when"]): string {
  if (!when) return "always";
  if (includesNothing(when)) return `never: its condition includes nothing. Add a name, or ${anyName} for any`;

  const parts = kinds.flatMap((kind) => {
    const { include, exclude } = when[kind] ?? {};
    if (!include?.length) return [];
    const names = include.includes(anyName) ? `any ${kind}` : `${kind} ${include.join(", ")}`;
    return exclude?.length ? `${names} except ${exclude.join(", ")}` : names;
  });
  const vetoed = when.ref?.include?.length ? [] : (when.ref?.exclude ?? []);
  return `on ${parts.join(" or ")}${vetoed.length > 0 ? `, but not on ref ${vetoed.join(", ")}` : ""}`;
}

/**
 * To the server, a condition that only excludes matches nothing. In the form it means "any other", except that excluded
 * refs only narrow a condition on branches or tags.
 */
function readValue(values: Values, row: string): Value {
  const when: NonNullable<Value["when"]> = {};
  for (const kind of kinds) {
    const include = values.lines(`values.${row}.${kind}.include`);
    const exclude = values.lines(`values.${row}.${kind}.exclude`);
    if (include.length + exclude.length === 0) continue;
    const meansAnyOther = include.length === 0 && (kind !== "ref" || includesNothing(when));
    when[kind] = { include: meansAnyOther ? [anyName] : include, exclude };
  }

  return {
    secret_name: values.text(`values.${row}.secret_name`),
    secret_var: values.text(`values.${row}.secret_var`) || undefined,
    when: Object.keys(when).length > 0 ? when : undefined,
  };
}

export const readVariable = (values: Values): Schemas["VariableInput"] => ({
  name: values.text("name"),
  values: values.all("values.row").map((row) => readValue(values, row)),
});

export function VariableFields({ variable }: { variable?: Schemas["VariableInfo"] }) {
  return (
    <>
      <Input label="Name" name="name" defaultValue={variable?.name} required />
      <FieldGroup name="values" label="Values" stored={variable?.values ?? [{}]}>
        {(initial) => <ValueRows initial={initial} />}
      </FieldGroup>
    </>
  );
}

function ValueRows({ initial }: { initial: Value[] }) {
  const { rows, add, remove, raise } = useRows(initial);
  return (
    <>
      {rows.map(({ id, value }, index) => (
        <fieldset key={id} name={`values[${index}]`} className="choice">
          <legend>{`Value ${index + 1}`}</legend>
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
      <input type="hidden" name="values.row" value={row} />
      <div className="fields">
        <Input label="Secret" name={`values.${row}.secret_name`} defaultValue={value.secret_name ?? ""} required />
        <Input
          label="Key"
          name={`values.${row}.secret_var`}
          defaultValue={value.secret_var ?? ""}
          hint="Empty for a secret with one value."
        />
      </div>
      <details open={!!value.when}>
        <summary>Only for some branches, tags or refs</summary>
        <small>One a line: a name, or a /regular expression/. “Is not” alone matches all others.</small>
        <div className="fields">
          {kinds.map((kind) => (
            <Fragment key={kind}>
              <TextArea
                label={`${capital(kind)} is`}
                name={`values.${row}.${kind}.include`}
                rows={1}
                defaultValue={value.when?.[kind]?.include?.join("\n")}
              />
              <TextArea
                label={`${capital(kind)} is not`}
                name={`values.${row}.${kind}.exclude`}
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
