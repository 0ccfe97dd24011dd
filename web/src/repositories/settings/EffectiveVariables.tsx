import { useState } from "react";
import { useGet } from "../../api/queries";
import { Origin, secretOf } from "../../settings/levels";
import { sentence } from "../../text/words";
import { Options } from "../../ui/Fields";
import { Card } from "../../ui/Page";
import { Sliced } from "../../ui/Paged";
import { SearchBox } from "../../ui/SearchBox";
import { Empty, Loaded } from "../../ui/States";
import { Table } from "../../ui/Table";
import { useRepository } from "../context";

export function EffectiveVariables() {
  const { repository } = useRepository();
  const [kind, setKind] = useState("branch");
  const [name, setName] = useState(repository.default_branch);
  const variables = useGet(
    `/api/repos/${repository.id}/effective-variables`,
    { [kind]: name },
    { enabled: name !== "" },
  );
  const question = (
    <>
      <select aria-label="Kind of ref" value={kind} onChange={(event) => setKind(event.target.value)}>
        <Options of={{ branch: "Branch", tag: "Tag", ref: "Ref" }} />
      </select>
      <SearchBox label={`Name of the ${kind}`} value={name} onChange={setName} />
    </>
  );

  return (
    <Card title="Which value wins" about="What a pipeline would get, and from which level." actions={question}>
      {name === "" ? (
        <Empty title={`Name a ${kind}`} />
      ) : (
        <Loaded result={variables}>
          {(all) => (
            <Sliced items={all} empty={<Empty title="No variable reaches this repository" />}>
              {(items) => (
                <Table
                  items={items}
                  keyOf={(variable) => variable.name}
                  columns={{
                    Variable: (variable) => <strong>{variable.name}</strong>,
                    "Defined in": (variable) => <Origin level={variable.level} owner={variable.owner} />,
                    Value: (variable) => (
                      <>
                        {variable.has_value ? <code>{secretOf(variable)}</code> : `Empty: ${variable.reason}`}
                        {variable.passed.length > 0 && (
                          <small>Passed over: {sentence(variable.passed.join("; "))}</small>
                        )}
                      </>
                    ),
                    "Secret from": (variable) =>
                      variable.secret_level && (
                        <Origin level={variable.secret_level} owner={variable.secret_owner ?? ""} />
                      ),
                  }}
                />
              )}
            </Sliced>
          )}
        </Loaded>
      )}
    </Card>
  );
}
