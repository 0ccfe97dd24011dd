import { useUser } from "../session/session";
import { Registries } from "../settings/Registries";
import { Secrets } from "../settings/Secrets";
import { Variables } from "../settings/Variables";
import { PageHeader, Sections } from "../ui/Page";
import { Empty } from "../ui/States";
import { Agents } from "./Agents";
import { Audit } from "./Audit";
import { Forges } from "./Forges";
import { Keys } from "./Keys";
import { Queue } from "./Queue";
import { Users } from "./Users";
import { Vaults } from "./Vaults";

const server = { base: "/api", owner: "" } as const;

export default function AdminPage() {
  return (
    <div className="stack">
      <PageHeader title="Administration" />
      {useUser()?.admin ? (
        <Sections
          base="/admin"
          label="Administration"
          look="side"
          sections={[
            { path: "agents", name: "Agents", content: <Agents base="/api/agents" /> },
            { path: "queue", name: "Queue", content: <Queue /> },
            { path: "users", name: "Users", content: <Users /> },
            { path: "forges", name: "Forges", content: <Forges /> },
            { path: "secrets", name: "Secrets", content: <Secrets {...server} /> },
            { path: "variables", name: "Variables", content: <Variables {...server} /> },
            { path: "registries", name: "Registries", content: <Registries {...server} /> },
            { path: "vault", name: "Vault", content: <Vaults /> },
            { path: "keys", name: "Keys", content: <Keys /> },
            { path: "audit", name: "Audit log", content: <Audit /> },
          ]}
        />
      ) : (
        <Empty title="This is for the server's administrators" />
      )}
    </div>
  );
}
