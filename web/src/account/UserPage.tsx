import { useChange, usePages } from "../api/queries";
import { ForgeAccounts } from "../forges/ForgeAccounts";
import { useForges } from "../forges/forges";
import { PipelineRow } from "../pipelines/PipelineRow";
import { signOut, useUser } from "../session/session";
import { applyTheme, storedTheme, themes } from "../shell/theme";
import { Select } from "../ui/Fields";
import { Card, PageHeader, Sections } from "../ui/Page";
import { Paged } from "../ui/Paged";
import { Empty, Problem } from "../ui/States";
import { Tokens } from "./Tokens";

export default function UserPage() {
  const user = useUser();
  const forges = useForges();
  const leave = useChange(signOut);
  return (
    <div className="stack">
      <PageHeader title={user?.login ?? ""} badges={user?.admin && <span className="badge">Administrator</span>}>
        <button type="button" onClick={() => leave.mutate()}>
          Sign out
        </button>
      </PageHeader>
      <Problem error={leave.error} />
      <Sections
        base="/user"
        label="Account"
        look="side"
        sections={[
          { path: "tokens", name: "Tokens", content: <Tokens /> },
          forges.length > 0 && { path: "forges", name: "Forges", content: <ForgeAccounts /> },
          { path: "runs", name: "Direct runs", content: <DirectRuns /> },
          { path: "appearance", name: "Appearance", content: <Appearance /> },
        ]}
      />
    </div>
  );
}

function DirectRuns() {
  const runs = usePages("/api/user/direct-runs", {}, { live: true });
  const empty = (
    <Empty title="No direct runs">
      <code>mynah run --remote</code> runs your working tree here, without a commit.
    </Empty>
  );
  return (
    <Card title="Direct runs" about="Pipelines that you started from a checkout.">
      <Paged pages={runs} empty={empty}>
        {(items) => (
          <ul className="rows">
            {items.map((run) => (
              <PipelineRow
                key={run.pipeline.id}
                pipeline={run.pipeline}
                repoId={run.repo_id}
                repoName={run.full_name}
              />
            ))}
          </ul>
        )}
      </Paged>
    </Card>
  );
}

function Appearance() {
  return (
    <Card title="Appearance" about="It is kept in this browser.">
      <div className="form">
        <Select
          label="Theme"
          options={themes}
          defaultValue={storedTheme()}
          onChange={(event) => applyTheme(event.target.value)}
        />
      </div>
    </Card>
  );
}
