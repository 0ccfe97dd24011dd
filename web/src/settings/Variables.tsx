import { api } from "../api/client";
import { usePages } from "../api/queries";
import { segment } from "../api/routes";
import { FormButton, RemoveButton } from "../ui/Dialog";
import { EditButton } from "../ui/EditForm";
import { Card } from "../ui/Page";
import { Paged } from "../ui/Paged";
import { Empty } from "../ui/States";
import { Table } from "../ui/Table";
import { type Level, Origin, secretOf } from "./levels";
import { describeWhen, readVariable, VariableFields } from "./VariableFields";

export function Variables({ base, owner, mayChange = true }: Level & { mayChange?: boolean }) {
  const variables = usePages(`${base}/variables`, { inherited: true });
  const one = (name: string) => `${base}/variables/${segment(name)}` as const;
  const add = mayChange && (
    <FormButton
      label="Add variable"
      title="Add variable"
      icon="plus"
      submit="Add"
      send={(values) => api.post(`${base}/variables`, readVariable(values))}
    >
      <VariableFields />
    </FormButton>
  );

  return (
    <Card
      title="Variables"
      about="Steps read them with from_variable. Each picks a secret by the branch or tag; the first match counts."
      actions={add}
    >
      <Paged pages={variables} empty={<Empty title="No variables" />}>
        {(items) => (
          <Table
            items={items}
            keyOf={(variable) => variable.id}
            columns={{
              Name: (variable) => <strong>{variable.name}</strong>,
              Level: (variable) => <Origin {...variable} />,
              Values: (variable) =>
                variable.values.map((value) => (
                  <div key={JSON.stringify(value)}>
                    <code>{secretOf(value)}</code> <span className="muted">{describeWhen(value.when)}</span>
                  </div>
                )),
            }}
            actions={(variable) =>
              mayChange &&
              variable.owner === owner && (
                <>
                  <EditButton
                    what={variable.name}
                    read={readVariable}
                    save={(changes) => api.patch(one(variable.name), changes)}
                  >
                    <VariableFields variable={variable} />
                  </EditButton>
                  <RemoveButton what={variable.name} remove={() => api.delete(one(variable.name))}>
                    The secrets that it points to stay.
                  </RemoveButton>
                </>
              )
            }
          />
        )}
      </Paged>
    </Card>
  );
}
