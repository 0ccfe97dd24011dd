import { Link } from "wouter";
import type { Repository } from "../api/types";
import { pipelineAddress } from "../pipelines/addresses";
import { Icon } from "../ui/Icon";
import { StatusIcon, stateNames } from "../ui/Status";
import { Ago } from "../ui/Time";

export function RepositoryList({ items }: { items: Repository[] }) {
  return (
    <ul className="rows">
      {items.map((repository) => (
        <Row key={repository.id} repository={repository} />
      ))}
    </ul>
  );
}

function Row({ repository }: { repository: Repository }) {
  const last = repository.last_pipeline;
  return (
    <li className="row">
      {last ? <StatusIcon state={last.status} /> : <Icon name="folder" className="muted" />}
      <div className="row-text">
        <Link href={`/repos/${repository.id}`} className="row-link">
          <span className="muted">{repository.owner} / </span>
          {repository.name}
        </Link>
        <div className="facts one-line">
          {!repository.active && <span>Switched off</span>}
          {last ? (
            <span>
              #{last.number} {last.title}
            </span>
          ) : (
            <span>No pipelines yet</span>
          )}
        </div>
      </div>
      <div className="row-end">
        <Strip repository={repository} />
        {last && <Ago seconds={last.created} />}
      </div>
    </li>
  );
}

function Strip({ repository }: { repository: Repository }) {
  const results = repository.recent_results?.toReversed() ?? [];
  return (
    <span className="strip">
      {results.map(({ number, status }) => (
        // The repository's page lists the same pipelines, so the keyboard need not stop at each.
        <Link
          key={number}
          href={pipelineAddress(repository.id, number)}
          className={`is-${status}`}
          tabIndex={-1}
          title={`#${number}: ${stateNames[status]}`}
        />
      ))}
    </span>
  );
}
