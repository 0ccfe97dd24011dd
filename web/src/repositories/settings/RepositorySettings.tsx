import { ForgeLink } from "../../forges/ForgeLink";
import { Members } from "../../settings/Members";
import { Registries } from "../../settings/Registries";
import { Secrets } from "../../settings/Secrets";
import { Variables } from "../../settings/Variables";
import { PageHeader, Sections } from "../../ui/Page";
import { Empty } from "../../ui/States";
import { crumbsTo, useRepository } from "../context";
import { CronJobs } from "./CronJobs";
import { EffectiveVariables } from "./EffectiveVariables";
import { General, Removal, Trust } from "./General";
import { Mirror } from "./Mirror";

export default function RepositorySettings() {
  const { repository, may } = useRepository();
  const base = `/api/repos/${repository.id}` as const;
  const level = { base, owner: repository.full_name };
  return (
    <div className="stack">
      <PageHeader title="Settings" crumbs={crumbsTo(repository)} />
      {may.push ? (
        <Sections
          base={`/repos/${repository.id}/settings`}
          label="Settings"
          look="side"
          sections={[
            may.admin && {
              path: "general",
              name: "General",
              content: (
                <>
                  <General />
                  <Trust />
                  <Removal />
                </>
              ),
            },
            may.admin && repository.source === "remote" && { path: "mirror", name: "Mirror", content: <Mirror /> },
            may.admin && repository.source === "forge" && { path: "forge", name: "Forge", content: <ForgeLink /> },
            { path: "secrets", name: "Secrets", content: <Secrets {...level} /> },
            {
              path: "variables",
              name: "Variables",
              content: (
                <>
                  <Variables {...level} mayChange={may.admin} />
                  <EffectiveVariables />
                </>
              ),
            },
            { path: "registries", name: "Registries", content: <Registries {...level} /> },
            { path: "cron", name: "Cron", content: <CronJobs /> },
            { path: "members", name: "Members", content: <Members base={base} mayChange={may.admin} /> },
          ]}
        />
      ) : (
        <Empty title="Settings are for those who may push to this repository" />
      )}
    </div>
  );
}
