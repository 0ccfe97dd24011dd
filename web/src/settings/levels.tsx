import type { Schemas } from "../api/types";

/** The server, a group or a repository, as the owner of secrets, variables and registry credentials. */
export interface Level {
  base: "/api" | `/api/groups/${number}` | `/api/repos/${number}`;
  /** The level's path; empty for the server. An entry with another owner is inherited. */
  owner: string;
}

const levelNames: Record<Schemas["SecretLevel"], string> = {
  global: "Server",
  org: "Organisation",
  group: "Group",
  repo: "Repository",
};

export function Origin({
  level,
  owner,
  overridden,
}: {
  level: Schemas["SecretLevel"];
  owner: string;
  overridden?: boolean;
}) {
  return (
    <>
      {levelNames[level]} <span className="muted">{level !== "repo" && owner}</span>{" "}
      {overridden && <span className="badge">Overridden</span>}
    </>
  );
}

export const secretOf = (value: Pick<Schemas["VariableValue"], "secret_name" | "secret_var">) =>
  value.secret_var ? `${value.secret_name}.${value.secret_var}` : value.secret_name;
