import { api } from "../api/client";
import { useGet } from "../api/queries";
import { useRepository } from "../repositories/context";
import { FormButton } from "../ui/Dialog";
import { Card } from "../ui/Page";
import { Loaded, Problem } from "../ui/States";
import { Table } from "../ui/Table";

/** Shows the health of the connection between the server and the repository's forge. */
export function ForgeLink() {
  const { repository } = useRepository();
  const route = `/api/repos/${repository.id}` as const;
  const result = useGet(`${route}/forge`, {}, { refetchInterval: 5000 });
  const accounts = useGet("/api/user/forges").data;
  const hasAccount = accounts?.some((account) => account.forge_id === repository.forge_id && account.connected);
  const actions = (
    <>
      <FormButton label="Repair" title="Repair" submit="Repair" send={() => api.post(`${route}/repair`)}>
        <p>Makes the webhook anew, takes over a new name or owner, and tries again at once whatever waits.</p>
      </FormButton>
      <FormButton
        label="Take over"
        title="Take over"
        disabled={!hasAccount}
        submit="Take over"
        send={() => api.post(`${route}/chown`)}
      >
        <p>The server then fetches the code and sends the statuses in your name.</p>
      </FormButton>
      {repository.active && (
        <FormButton label="Switch off" title="Switch off" submit="Switch off" send={() => api.delete(route)}>
          <p>The webhook is removed. Its pipelines and secrets stay.</p>
        </FormButton>
      )}
    </>
  );
  return (
    <Loaded result={result}>
      {({ login, ...link }) => (
        <Card title="Forge" about={login && `The server calls the forge as ${login}.`} actions={actions}>
          <Problem error={login ? null : new Error("Nobody who administers it on the forge is signed in here.")} />
          <Table
            items={[
              { name: "Events from the forge", waiting: link.waiting_events, error: link.events_error },
              { name: "Statuses to the forge", waiting: link.waiting_statuses, error: link.statuses_error },
            ]}
            keyOf={(lane) => lane.name}
            columns={{
              Queue: (lane) => <strong>{lane.name}</strong>,
              Waiting: (lane) => lane.waiting,
              "Held up by": (lane) => lane.error || <span className="muted">Nothing</span>,
            }}
          />
        </Card>
      )}
    </Loaded>
  );
}
