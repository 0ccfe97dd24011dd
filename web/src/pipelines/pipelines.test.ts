import { expect, test } from "vitest";
import type { Pipeline } from "../api/types";
import { criticalPath } from "./criticalPath";
import { originOf } from "./names";
import { replayCommand } from "./replay";

test("the critical path goes through the dependency that finished last", () => {
  const workflows = [
    { pid: 1, depends_on: [], finished_ms: 10 },
    { pid: 2, depends_on: [1], finished_ms: 50 },
    { pid: 3, depends_on: [1], finished_ms: 20 },
    { pid: 4, depends_on: [2, 3], finished_ms: 60 },
    { pid: 5, depends_on: [], finished_ms: 55 },
  ];
  expect(criticalPath(workflows)).toEqual([1, 2, 4]);
  expect(criticalPath([...workflows, { pid: 6, depends_on: [3] }])).toEqual([1, 3, 6]);
  expect(criticalPath([])).toEqual([]);
});

test.each([
  [{ event: "push" }, "Push by ada"],
  [{ event: "manual", sender: "bob" }, "Manual by bob"],
  [{ event: "push", sender: "bob", rerun_count: 1 }, "Push, restarted by bob"],
  [{ event: "deployment", sender: "bob", deploy_to: "live", rerun_count: 1 }, "Deployment to live by bob"],
  [{ event: "cron", cron: "nightly" }, "Cron nightly"],
])("the origin of %j is %j", (pipeline, expected) => {
  expect(originOf({ author: "ada", ...pipeline })).toBe(expected);
});

test("a pull request is replayed with its branches, and its texts quoted", () => {
  const pipeline = {
    event: "pull_request",
    ref: "refs/pull/7/head",
    branch: "main",
    refspec: "fix;it:main",
    changed_files: ["-a b"],
  };
  expect(replayCommand(pipeline as Pipeline, "acme/shop")).toBe(
    "mynah run --repo=acme/shop --event=pull_request --branch='fix;it' --pull-request=7 --target-branch=main --changed='-a b'",
  );
});
