import { useGet } from "../api/queries";
import type { Pipeline, Schemas } from "../api/types";
import { capital, fromBase64 } from "../text/words";
import { Icon } from "../ui/Icon";
import { Card } from "../ui/Page";
import { Sliced } from "../ui/Paged";
import { Empty, Loaded } from "../ui/States";
import { pairsOf } from "../ui/Table";
import type { PipelineRoute } from "./addresses";

type Diagnostic = Schemas["PipelineError"];

export function Diagnostics({ problems }: { problems: Diagnostic[] }) {
  return problems.map(({ message, is_warning, data }) => (
    <div key={data?.text ?? message} className={`notice diagnostic ${is_warning ? "is-blocked" : "is-error"}`}>
      <Icon name="error" className="status" label={is_warning ? "Warning" : "Error"} />
      {data ? <pre>{data.text.trimEnd()}</pre> : <p>{capital(message)}</p>}
    </div>
  ));
}

export function Config({ route, pipeline }: { route: PipelineRoute; pipeline: Pipeline }) {
  const configs = useGet(`${route}/config`);
  return (
    <>
      <Diagnostics problems={pipeline.errors.filter((problem) => problem.is_warning)} />
      {pipeline.variables && (
        <Card title="Variables">
          <pre className="message">{pairsOf(pipeline.variables).join("\n")}</pre>
        </Card>
      )}
      <Loaded result={configs}>
        {(files) => (
          <Sliced
            items={files}
            empty={
              <div className="card">
                <Empty title="No config was read" />
              </div>
            }
          >
            {(items) => items.map((file) => <File key={file.name} file={file} problems={pipeline.errors} />)}
          </Sliced>
        )}
      </Loaded>
    </>
  );
}

function File({ file, problems }: { file: Schemas["ConfigInfo"]; problems: Diagnostic[] }) {
  const marked = new Set(problems.filter(({ data }) => data?.file === file.name).map(({ data }) => data?.line));
  const lines = fromBase64(file.data)
    .trimEnd()
    .split("\n")
    .map((text, index) => ({ text, number: index + 1 }));
  return (
    <Card title={file.name}>
      <pre className="listing">
        {lines.map(({ text, number }) => (
          <span key={number} data-line={number} className={marked.has(number) ? "marked" : undefined}>
            {text}
            {"\n"}
          </span>
        ))}
      </pre>
    </Card>
  );
}
