import { href } from "../api/client";
import { useGet, usePageNumber } from "../api/queries";
import type { Pipeline, Schemas } from "../api/types";
import { size } from "../text/words";
import { DialogButton } from "../ui/Dialog";
import { Icon } from "../ui/Icon";
import { Sliced } from "../ui/Paged";
import { Empty, Loaded } from "../ui/States";
import { Table } from "../ui/Table";
import { Ago } from "../ui/Time";
import type { PipelineRoute } from "./addresses";
import { workflowNameOfStep } from "./names";

interface Props {
  pipeline: Pipeline;
  route: PipelineRoute;
  artifacts: Schemas["ArtifactInfo"][];
}

export function Artifacts({ pipeline, route, artifacts }: Props) {
  const empty = pipeline.artifacts_expired ? (
    <Empty title="The artifacts have expired">The server keeps artifacts for a limited time.</Empty>
  ) : (
    <Empty title="No artifacts">
      What a workflow lists under <code>artifacts</code> is kept here.
    </Empty>
  );
  return (
    <div className="card">
      <Sliced items={artifacts} number={usePageNumber()} empty={empty}>
        {(items) => (
          <Table
            items={items}
            keyOf={(artifact) => artifact.step_id}
            columns={{
              Archive: (artifact) => <strong>{artifact.file_name}</strong>,
              Workflow: (artifact) => workflowNameOfStep(pipeline, artifact.step_id) ?? artifact.workflow,
              Size: (artifact) => size(artifact.size),
              Saved: (artifact) => <Ago seconds={artifact.created} />,
            }}
            actions={({ step_id, file_name }) => (
              <>
                <DialogButton label="Files" title={`Files in ${file_name}`} look="quiet">
                  {() => <Files route={`${route}/artifacts/${step_id}`} />}
                </DialogButton>
                <a
                  className="button quiet"
                  href={href(`${route}/artifacts/${step_id}`)}
                  download
                  aria-label={`Download ${file_name}`}
                >
                  <Icon name="download" />
                  Download
                </a>
              </>
            )}
          />
        )}
      </Sliced>
    </div>
  );
}

function Files({ route }: { route: `${PipelineRoute}/artifacts/${number}` }) {
  const contents = useGet(`${route}/files`);
  return (
    <Loaded result={contents}>
      {({ files, is_complete }) => (
        <>
          <Sliced items={files} empty={<Empty title="It holds no files" />}>
            {(items) => (
              <Table
                items={items}
                keyOf={(file) => file.path}
                columns={{
                  File: ({ path, link }) =>
                    link ? (
                      `${path} → ${link}`
                    ) : (
                      <a href={href(`${route}/file`, { path })} download>
                        {path}
                      </a>
                    ),
                  Size: (file) => <span className="number">{size(file.size)}</span>,
                }}
              />
            )}
          </Sliced>
          {!is_complete && <p className="entry muted">The archive holds more files than are listed.</p>}
        </>
      )}
    </Loaded>
  );
}
