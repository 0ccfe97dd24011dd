import { createContext, use } from "react";
import type { Repository, Schemas } from "../api/types";
import type { Crumb } from "../ui/Page";

export const RepositoryContext = createContext<{
  repository: Repository;
  may: Schemas["RepositoryPermissions"];
} | null>(null);

/** The repository of the page, and what its visitor may do there. */
export function useRepository() {
  const value = use(RepositoryContext);
  if (!value) throw new Error("this is not a repository's page");
  return value;
}

export const crumbsTo = (repository: Repository): [Crumb, Crumb] => [
  { name: repository.owner, to: `/groups/${repository.group_id}` },
  { name: repository.name, to: `/repos/${repository.id}` },
];
