import { api, basePath } from "../api/client";
import { usePages } from "../api/queries";
import type { RunState, Schemas } from "../api/types";
import { capital, count, shellWord } from "../text/words";
import { FormButton } from "../ui/Dialog";
import { EditButton } from "../ui/EditForm";
import { Check, Input } from "../ui/Fields";
import { Card } from "../ui/Page";
import { Paged } from "../ui/Paged";
import { Snippet } from "../ui/Snippet";
import { Empty } from "../ui/States";
import { Chips, pairsOf, Table } from "../ui/Table";
import { Ago } from "../ui/Time";
import type { Values } from "../ui/values";

const tones: Record<Schemas["AgentState"], RunState> = { online: "success", draining: "blocked", offline: "pending" };

const read = (values: Values) => ({ name: values.text("name"), no_schedule: values.has("no_schedule") });

const startCommand = (token: string) =>
  `MYNAH_AGENT_SECRET=${shellWord(token)} \\\n  mynah agent --server ${shellWord(window.location.origin + basePath)}`;

interface Props {
  base: "/api/agents" | `/api/orgs/${number}/agents`;
  mayAdd?: boolean;
}

export function Agents({ base, mayAdd = true }: Props) {
  const agents = usePages(base, {}, { live: true, refetchInterval: 5000 });
  const add = mayAdd && (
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
                <EditButton what={agent.name} read={read} save={(changes) => api.patch(`${base}/${agent.id}`, changes)}>
                  <Input label="Name" name="name" defaultValue={agent.name} required />
                  <Check
                    label="Paused"
                    name="no_schedule"
                    defaultChecked={agent.no_schedule}
                    hint="It ends what it has, and is given no more."
                  />
                </EditButton>
                <FormButton
                  label="Delete"
                  title={`Delete ${agent.name}`}
                  look="quiet danger"
                  submit="Delete"
                  send={(values) => api.delete(`${base}/${agent.id}`, undefined, { force: values.has("force") })}
                >
                  <DeletionEffects agent={agent} />
                </FormButton>
              </>
            )}
          />
        )}
      </Paged>
    </Card>
  );
}

function DeletionEffects({ agent }: { agent: Schemas["AgentInfo"] }) {
  return (
    <>
      {agent.has_own_token ? (
        <p>Its token stops working.</p>
      ) : (
        <p>
          This agent connects with the shared secret or is built into the server, so deleting it does not keep it out.
          It registers again {agent.state === "offline" ? "when it next connects" : "at once"}
          {agent.no_schedule && ", still paused"}. To retire it, stop its process first. To give it no work, pause it.
        </p>
      )}
      {agent.running > 0 && (
        <Check
          label={`End its ${count(agent.running, "running workflow")}`}
          name="force"
          hint="To let workflows finish instead, pause the agent and wait."
          required
        />
      )}
    </>
  );
}
