import { Link } from "wouter";
import { useGet, usePages } from "../api/queries";
import { useForges } from "../forges/forges";
import { PushCommand } from "../home/AddRepository";
import { PipelineRow } from "../pipelines/PipelineRow";
import { events } from "../settings/choices";
import { isWebAddress } from "../text/links";
import { capital, spoken } from "../text/words";
import { Options } from "../ui/Fields";
import { Icon } from "../ui/Icon";
import { Card, PageHeader } from "../ui/Page";
import { Paged } from "../ui/Paged";
import { SearchBox, useFilter } from "../ui/SearchBox";
import { Snippet } from "../ui/Snippet";
import { Empty } from "../ui/States";
import { stateNames } from "../ui/Status";
import { BadgeButton } from "./BadgeButton";
import { crumbsTo, useRepository } from "./context";
import { DeployButton } from "./DeployButton";
import { HistoryChart } from "./HistoryChart";
import { RunButton } from "./RunButton";

const eventNames = Object.fromEntries(events.map((event) => [event, spoken(event)]));

export function RepositoryPage() {
  const { repository, may } = useRepository();
  const filters = {
    branch: useFilter("branch"),
    event: useFilter("event"),
    status: useFilter("status"),
    author: useFilter("author"),
  };
  const query = Object.fromEntries(Object.entries(filters).map(([name, { value }]) => [name, value || undefined]));
  const pipelines = usePages(`/api/repos/${repository.id}/pipelines`, query, { live: true });
  const branches = useGet(`/api/repos/${repository.id}/branches`).data ?? [];
  const forge = useForges().find((each) => each.id === repository.forge_id);
  const isFiltered = Object.values(query).some(Boolean);
  const badges = (
    <span className="badge">
      {repository.active ? capital(repository.effective_visibility ?? repository.visibility) : "Switched off"}
    </span>
  );

  return (
    <div className="stack">
      <PageHeader title={repository.name} crumbs={[crumbsTo(repository)[0]]} badges={badges}>
        <BadgeButton />
        {may.push && (
          <Link href={`/repos/${repository.id}/settings`} className="button">
            <Icon name="settings" />
            Settings
          </Link>
        )}
        <DeployButton />
        {may.push && <RunButton />}
      </PageHeader>
      <datalist id="branches">
        {branches.map((name) => (
          <option key={name} value={name} />
        ))}
      </datalist>
      <div className="with-aside">
        <section className="card" aria-label="Pipelines">
          <div className="filters">
            <SearchBox label="Branch" list="branches" {...filters.branch} />
            <SearchBox label="Author" {...filters.author} />
            <Choice label="Event" options={{ "": "Any event", ...eventNames }} {...filters.event} />
            <Choice label="Status" options={{ "": "Any status", ...stateNames }} {...filters.status} />
          </div>
          <Paged
            pages={pipelines}
            empty={isFiltered ? <Empty title="No pipeline matches these filters" /> : <NoPipelines />}
          >
            {(items) => (
              <ul className="rows">
                {items.map((item) => (
                  <PipelineRow key={item.id} pipeline={item} repoId={repository.id} />
                ))}
              </ul>
            )}
          </Paged>
        </section>
        <div className="stack">
          <HistoryChart branch={filters.branch.value} />
          <Card title="Source">
            <div className="form">
              <Snippet label="Clone URL" text={repository.clone_url} />
              {forge && isWebAddress(repository.forge_url) && (
                <a href={repository.forge_url} rel="noreferrer">
                  Open on {forge.name}
                </a>
              )}
            </div>
          </Card>
        </div>
      </div>
    </div>
  );
}

function Choice({
  label,
  options,
  value,
  onChange,
}: { label: string; options: Record<string, string> } & ReturnType<typeof useFilter>) {
  return (
    <select aria-label={label} value={value} onChange={(event) => onChange(event.target.value)}>
      <Options of={options} />
    </select>
  );
}

function NoPipelines() {
  const { repository, may } = useRepository();
  return (
    <>
      <Empty title="No pipelines yet">A commit with a pipeline file starts the first.</Empty>
      {may.push && repository.source === "hosted" && (
        <div className="form">
          <PushCommand url={repository.clone_url} />
        </div>
      )}
    </>
  );
}
