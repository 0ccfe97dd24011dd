import type { Pipeline } from "../api/types";
import { Icon } from "../ui/Icon";
import { Linked } from "../ui/Linked";
import { Card } from "../ui/Page";
import { Sliced } from "../ui/Paged";
import { Empty } from "../ui/States";

export function Changes({ pipeline }: { pipeline: Pipeline }) {
  return (
    <>
      <Card
        title="Commit"
        about={
          <>
            <code>{pipeline.commit}</code> by {pipeline.author}
          </>
        }
      >
        <p className="message">
          <Linked text={pipeline.message.trimEnd()} />
        </p>
      </Card>
      <Card title="Changed files">
        <Sliced
          items={pipeline.changed_files ?? []}
          empty={<Empty title="No changed files are known for this pipeline" />}
        >
          {(files) => (
            <ul className="rows">
              {files.map((file) => (
                <li key={file} className="row">
                  <Icon name="file" className="muted" />
                  <code className="row-text">{file}</code>
                </li>
              ))}
            </ul>
          )}
        </Sliced>
      </Card>
    </>
  );
}
