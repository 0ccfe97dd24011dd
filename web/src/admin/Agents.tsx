import { api, basePath } from "../api/client";
import { usePages } from "../api/queries";
import type { RunState, Schemas } from "../api/types";
import { capital, shellWord } from "../text/words";
import { FormButton, RemoveButton } from "../ui/Dialog";
import { Check, Input } from "../ui/Fields";
import { Card } from "../ui/Page";
import { Paged } from "../ui/Paged";
import { Snippet } from "../ui/Snippet";
import { Empty } from "../ui/States";
import { Chips, pairsOf, Table } from "../ui/Table";
import { Ago } from "../ui/Time";
import type { Values } from "../ui/values";

const tones: Record<Schemas["AgentState"], RunState> = { online: "success", draining: "blocked", offline: "pending" };

const read = (values: Values) => ({ name: values.text("name"), no_schedule: values.has("paused") });

const startCommand = (token: string) =>
  `MYNAH_AGENT_SECRET=${shellWord(token)} \\\n  mynah agent --server ${shellWord(window.location.origin + basePath)}`;

export function Agents({ base }: { base: "/api/agents" | `/api/orgs/${number}/agents` }) {
  const agents = usePages(base, {}, { live: true, refetchInterval: 5000 });
  const add = (
    <FormButton
      label="Add agent"
      title="Add agent"
      icon="plus"
      submit="Add"
      send={(values) => api.post(base, read(values))}
      result={(agent) => <Snippet label="Start it so; its token is not shown again" text={startCommand(agent.token)} />}
    >
      <Input label="Name" name="name" required />
    </FormButton>
  );

  return (
    <Card title="Agents" about="The machines that run workflows." actions={add}>
      <Paged pages={agents} empty={<Empty title="No agents" />}>
        {(items) => (
          <Table
            items={items}
            keyOf={(agent) => agent.id}
            columns={{
              Name: (agent) => (
                <>
                  <strong>{agent.name}</strong>
                  <small>{[agent.backend, agent.platform, agent.version].filter(Boolean).join(" · ")}</small>
                </>
              ),
              State: (agent) => (
                <span className="chips">
                  <span className={`badge toned is-${tones[agent.state]}`}>{capital(agent.state)}</span>
                  {agent.no_schedule && <span className="badge">Paused</span>}
                </span>
              ),
              Running: (agent) => `${agent.running} of ${agent.capacity}`,
              Labels: (agent) => <Chips items={pairsOf(agent.custom_labels)} none="None" />,
              "Last seen": (agent) => <Ago seconds={agent.last_contact} />,
            }}
            actions={(agent) => (
              <>
                <FormButton
                  label="Edit"
                  title={`Edit ${agent.name}`}
                  look="quiet"
                  submit="Save"
                  send={(values) => api.patch(`${base}/${agent.id}`, read(values))}
                >
                  <Input label="Name" name="name" defaultValue={agent.name} required />
                  <Check
                    label="Paused"
                    name="paused"
                    defaultChecked={agent.no_schedule}
                    hint="It ends what it has, and is given no more."
                  />
                </FormButton>
                <RemoveButton what={agent.name} remove={() => api.delete(`${base}/${agent.id}`)}>
                  Its token stops working.
                </RemoveButton>
              </>
            )}
          />
        )}
      </Paged>
    </Card>
  );
}
