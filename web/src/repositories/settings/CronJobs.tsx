import { Link } from "wouter";
import { api } from "../../api/client";
import { useChange, usePages } from "../../api/queries";
import { segment } from "../../api/routes";
import type { Schemas } from "../../api/types";
import { pipelineAddress } from "../../pipelines/addresses";
import { dateTime } from "../../text/time";
import { FormButton, RemoveButton } from "../../ui/Dialog";
import { EditButton } from "../../ui/EditForm";
import { Check, Input, Pairs } from "../../ui/Fields";
import { Card } from "../../ui/Page";
import { Paged } from "../../ui/Paged";
import { Empty, Problem } from "../../ui/States";
import { Table } from "../../ui/Table";
import { Ago } from "../../ui/Time";
import type { Values } from "../../ui/values";
import { useRepository } from "../context";
import { useOpenStarted } from "../RunButton";

type Job = Schemas["CronInfo"];

const read = (values: Values): Schemas["CronChange"] => ({
  name: values.text("name"),
  schedule: values.text("schedule"),
  timezone: values.text("timezone"),
  // In the API an empty branch means "unchanged", and HEAD means the default branch.
  branch: values.text("branch") || "HEAD",
  enabled: values.has("enabled"),
  variables: values.pairs("variables"),
});

export function CronJobs() {
  const { repository } = useRepository();
  const many = `/api/repos/${repository.id}/cron` as const;
  const one = (job: Job) => `${many}/${segment(String(job.id))}` as const;
  const jobs = usePages(many);
  const open = useOpenStarted();
  const run = useChange(async (job: Job) => open(await api.post(one(job))));
  const add = (
    <FormButton
      label="Add cron job"
      title="Add cron job"
      icon="plus"
      submit="Add"
      send={(values) => api.post(many, read(values))}
    >
      <JobFields />
    </FormButton>
  );

  return (
    <Card
      title="Cron"
      about="Each job starts a pipeline with the event “cron”. Times are shown in your own time zone."
      actions={add}
    >
      <Problem error={run.error} />
      <Paged pages={jobs} empty={<Empty title="No cron jobs" />}>
        {(items) => (
          <Table
            items={items}
            keyOf={(job) => job.id}
            columns={{
              Name: (job) => (
                <>
                  <strong>{job.name}</strong>
                  <small>{job.branch || repository.default_branch}</small>
                </>
              ),
              Schedule: (job) => (
                <>
                  <code>{job.schedule}</code>
                  <small>{job.timezone}</small>
                </>
              ),
              "Next runs": (job) =>
                job.enabled ? (
                  job.next_runs.slice(0, 3).map((time) => <div key={time}>{dateTime(time)}</div>)
                ) : (
                  <span className="badge">Disabled</span>
                ),
              "Last run": (job) => (
                <>
                  <Ago seconds={job.last_exec} />{" "}
                  {job.last_pipeline && (
                    <Link href={pipelineAddress(repository.id, job.last_pipeline)}>#{job.last_pipeline}</Link>
                  )}
                  <small>{job.last_error}</small>
                </>
              ),
            }}
            actions={(job) => (
              <>
                <button
                  type="button"
                  className="quiet"
                  aria-label={`Run ${job.name}`}
                  disabled={run.isPending || !repository.active}
                  onClick={() => run.mutate(job)}
                >
                  Run
                </button>
                <EditButton what={job.name} read={read} save={(changes) => api.patch(one(job), changes)}>
                  <JobFields job={job} />
                </EditButton>
                <RemoveButton what={job.name} remove={() => api.delete(one(job))}>
                  The pipelines that it started stay.
                </RemoveButton>
              </>
            )}
          />
        )}
      </Paged>
    </Card>
  );
}

function JobFields({ job }: { job?: Job }) {
  const zone = job?.timezone ?? Intl.DateTimeFormat().resolvedOptions().timeZone;
  return (
    <>
      <Input label="Name" name="name" defaultValue={job?.name} required />
      <div className="fields">
        <Input
          label="Schedule"
          name="schedule"
          defaultValue={job?.schedule}
          hint="Such as 30 2 * * 1-5, or @daily."
          required
        />
        <Input label="Time zone" name="timezone" list="zones" defaultValue={zone} required />
      </div>
      <datalist id="zones">
        {Intl.supportedValuesOf("timeZone").map((name) => (
          <option key={name} value={name} />
        ))}
      </datalist>
      <Input label="Branch" name="branch" defaultValue={job?.branch} hint="Empty for the default branch." />
      <Pairs label="Variables" name="variables" noun="variable" initial={job?.variables} />
      <Check label="Enabled" name="enabled" defaultChecked={job?.enabled ?? true} />
    </>
  );
}
