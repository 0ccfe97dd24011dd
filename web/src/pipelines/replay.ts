import type { Pipeline } from "../api/types";
import { shellWord } from "../text/words";

/** Returns the command that simulates a pipeline's trigger in a checkout. */
export function replayCommand(pipeline: Pipeline, repository: string): string {
  const tag = /^refs\/tags\/(.*)/.exec(pipeline.ref)?.[1];
  const request = /^refs\/(?:pull|merge-requests)\/(\d+)\//.exec(pipeline.ref)?.[1];
  const [source, target] = pipeline.refspec.split(":");
  const each = (name: string, values?: string[] | null) => (values ?? []).map((value) => [name, value] as const);
  const options = [
    ["repo", repository],
    ["event", pipeline.event],
    tag ? ["tag", tag] : ["branch", source || pipeline.branch],
    ["pull-request", request],
    ["target-branch", target],
    ["cron", pipeline.cron],
    ["deploy-target", pipeline.deploy_to],
    ...each("label", pipeline.pr_labels),
    ...each(
      "env",
      Object.entries(pipeline.variables ?? {}).map((pair) => pair.join("=")),
    ),
    ...each("changed", pipeline.changed_files),
  ];
  // With "=", a value that starts with a dash is not taken for an option.
  return ["mynah run", ...options.flatMap(([name, value]) => (value ? `--${name}=${shellWord(value)}` : []))].join(" ");
}
