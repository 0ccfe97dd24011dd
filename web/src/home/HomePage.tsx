import { usePages } from "../api/queries";
import { AddFromForge } from "../forges/AddFromForge";
import { PipelineRow } from "../pipelines/PipelineRow";
import { Card, PageHeader } from "../ui/Page";
import { Paged } from "../ui/Paged";
import { SearchBox, useFilter } from "../ui/SearchBox";
import { Empty } from "../ui/States";
import { AddRepository, PushCommand } from "./AddRepository";
import { RepositoryList } from "./RepositoryList";

export function HomePage() {
  const search = useFilter("search");
  const repositories = usePages("/api/user/repos", { search: search.value, all: true }, { live: true });
  const empty = search.value ? <Empty title={`No repository's name has "${search.value}"`} /> : <FirstRepository />;
  return (
    <div className="stack">
      <PageHeader title="Repositories">
        <SearchBox label="Search repositories" {...search} />
        <AddFromForge />
        <AddRepository />
      </PageHeader>
      <div className="with-aside">
        <div className="card">
          <Paged pages={repositories} empty={empty}>
            {(items) => <RepositoryList items={items} />}
          </Paged>
        </div>
        <RunningNow />
      </div>
    </div>
  );
}

function RunningNow() {
  const active = usePages("/api/user/active-pipelines", {}, { live: true, parameter: "running_page" });
  return (
    <Card title="Running now">
      <Paged pages={active} empty={<Empty title="All quiet">Pipelines show here while they run or wait.</Empty>}>
        {(items) => (
          <ul className="rows">
            {items.map((item) => (
              <PipelineRow key={item.id} pipeline={item} repoId={item.repo_id} repoName={item.full_name} />
            ))}
          </ul>
        )}
      </Paged>
    </Card>
  );
}

const example = `steps:
  - name: test
    image: alpine
    commands:
      - echo "Hello from Mynah"`;

function FirstRepository() {
  return (
    <div className="form">
      <h2>Add your first repository</h2>
      <p>
        Commit a pipeline file, such as this <code>.woodpecker.yaml</code>. Files for Crow and Agola work too.
      </p>
      <pre className="source">{example}</pre>
      <PushCommand />
      <p className="muted">
        If the code lives elsewhere, add it from the forge that you signed in with, or choose “Add repository” and
        mirror its git URL.
      </p>
    </div>
  );
}
