import type { Locator, Page } from "@playwright/test";
import type { Pipeline } from "../src/api/types.ts";
import { flow, step, test } from "./harness/onHost.ts";
import type { Server } from "./harness/Server.ts";
import { expect, logOf, press, statusOf } from "./harness/test.ts";

const button = (page: Page, name: string) => page.getByRole("button", { name, exact: true });

const pipelinesOf = (server: Server, repository: string) =>
  server.call<Pipeline[]>("GET", `/api${repository}/pipelines`);

/** Gives a function that clicks where a button is now, whatever is there then. */
async function pointAt(target: Locator) {
  await expect(target).toBeEnabled();
  const { x, y, width, height } = (await target.boundingBox()) ?? { x: 0, y: 0, width: 0, height: 0 };
  const place = [x + width / 2, y + height / 2] as const;
  const { mouse } = target.page();
  return {
    click: () => mouse.click(...place),
    doubleClick: () => mouse.dblclick(...place),
    enabledButton: () =>
      target
        .page()
        .evaluate(([x, y]) => document.elementFromPoint(x, y)?.closest("button:enabled")?.textContent, place),
  };
}

async function signInAsWriter(page: Page, server: Server, repository: string, login: string) {
  await server.call("POST", "/api/users", { login });
  await server.call("PUT", `/api${repository}/members/${login}`, { role: "write" });
  const { token } = await server.call<{ token: string }>("POST", `/api/users/${login}/tokens`, { name: "browser" });
  await page.context().clearCookies();
  await page.request.post("/api/session", { data: { token } });
}

test("no action takes the place of Approve or Cancel, and matrix combinations are told apart", async ({
  page,
  server,
}) => {
  const ship = step("ship", ["true"], { reports: { junit: "junit.xml" } });
  const repository = await server.push("demo/matrix", {
    ".woodpecker/build.yaml": flow([step("compile", ["true"])]),
    ".woodpecker/ship.yaml": flow([ship], {
      matrix: { TARGET: ["staging", "production"] },
      approval: true,
      artifacts: ["junit.xml"],
      depends_on: ["build"],
    }),
    "junit.xml": '<testsuite name="s"><testcase name="works"/></testsuite>',
  });
  await page.goto(`${repository}/pipeline/1`);
  const approve = await pointAt(button(page, "Approve ship (TARGET=staging)"));
  await approve.click();
  await expect(page.getByText("ship (TARGET=staging): approved by admin")).toBeVisible();
  expect(await approve.enabledButton()).toBeUndefined();
  await expect(button(page, "Approve ship (TARGET=production)")).toBeVisible();

  for (const tab of ["Tests", "Artifacts", "Timeline"]) {
    await page.getByRole("link", { name: tab }).click();
    await expect(page.locator(".sections").getByText("ship (TARGET=staging)").first()).toBeVisible();
  }

  await page.getByRole("link", { name: "Steps" }).click();
  const cancel = await pointAt(button(page, "Cancel"));
  await cancel.click();
  await expect(statusOf(page)).toHaveText("Cancelled");
  expect(await cancel.enabledButton()).toBeUndefined();
  await expect(page.getByRole("navigation", { name: "Steps" })).toContainText("TARGET=production");

  await (await pointAt(button(page, "Restart failed"))).doubleClick();
  await expect(page).toHaveURL(`${repository}/pipeline/2`);
  await expect(page.getByRole("navigation", { name: "Workflows" }).getByText("Kept from #1")).toHaveCount(2);
  await press(page, "Decline ship (TARGET=production)");
  await expect(statusOf(page)).toHaveText("Declined");
  await expect(page.getByRole("navigation", { name: "Steps" })).toContainText("Declined by admin");
  expect(await pipelinesOf(server, repository)).toHaveLength(2);
});

test("a writer runs, deploys and restarts once each, and the list says who did", async ({ page, server }) => {
  const repository = await server.push("demo/deploy", {
    ".woodpecker.yaml": flow([
      step("check", ["printenv branch fork DEBUG || true", "test $CI_PIPELINE_EVENT != manual"]),
    ]),
  });
  await server.call("PATCH", `/api${repository}`, { allow_deploy: true });
  await signInAsWriter(page, server, repository, "wren");
  async function addVariable(name: string, value: string) {
    await button(page, "Add a variable").press("Enter");
    await page.getByLabel("Name of the variable").last().fill(name);
    await page.getByLabel("Value of the variable").last().fill(value);
  }

  await page.goto(repository);
  await press(page, "Run pipeline");
  await addVariable("DEBUG", "yes");
  await addVariable("branch", "blue");
  await (await pointAt(button(page, "Run"))).doubleClick();
  await expect(statusOf(page)).toHaveText("Failed");

  await press(page, "Deploy");
  const dialog = page.getByRole("dialog");
  await expect(dialog).toContainText("Pipeline #2 has not passed (failed)");
  await expect(page.getByLabel("Name of the variable").first()).toHaveValue("DEBUG");
  await button(page, "Remove the variable").first().click();
  const long = "x".repeat(20_000);
  await addVariable("fork", long);
  await page.getByLabel("Target").fill("live");
  await dialog.getByRole("button", { name: "Deploy" }).dblclick();
  await expect(page).toHaveURL(`${repository}/pipeline/3`);
  expect((await server.settled(repository, 3)).variables).toEqual({ branch: "blue", fork: long });
  await expect(logOf(page)).toContainText("blue");

  await page.goto(`${repository}/pipeline/1`);
  await (await pointAt(button(page, "Restart"))).doubleClick();
  await expect(page).toHaveURL(`${repository}/pipeline/4`);
  await expect(page.getByText("Push, restarted by wren")).toBeVisible();
  await expect(page.getByRole("button", { name: "Delete pipeline" })).toHaveCount(0);
  await page.goto(repository);
  await expect(page.getByRole("region", { name: "Pipelines" }).getByRole("listitem")).toHaveText([
    /Push, restarted by wren/,
    /Deployment to live by wren/,
    /Manual by wren/,
    /Push by admin/,
  ]);
});

test("Approve is offered only to an approver", async ({ page, server }) => {
  const gated = (approver: string) =>
    flow([step("ship", ["true"])], { approval: { required: true, approvers: [approver] } });
  const repository = await server.push("demo/approvers", {
    ".woodpecker/mine.yaml": gated("eve"),
    ".woodpecker/theirs.yaml": gated("ada"),
  });
  await signInAsWriter(page, server, repository, "eve");
  await page.goto(`${repository}/pipeline/1`);
  await expect(button(page, "Approve mine")).toBeVisible();
  await expect(page.getByText("theirs: waiting for approval by ada")).toBeVisible();
  await expect(page.getByRole("button", { name: /^(Approve|Decline) theirs/ })).toHaveCount(0);
});

test("the page opens on the failure that counts, and its header shows the config's warnings", async ({
  page,
  server,
}) => {
  const ignored = { failure: "ignore", when: { status: ["success", "failure"] } };
  const repository = await server.push("demo/ignored", {
    ".woodpecker/a.yaml": flow([step("notify", ["false"])], { depends_on: ["b"], runs_on: ["failure"] }),
    ".woodpecker/b.yaml": flow([
      { name: "typo", image: "true", comands: ["make"] },
      step("before", ["false"], ignored),
      step("real", ["false"]),
      step("after", ["false"], ignored),
    ]),
  });
  await server.settled(repository, 1);
  await page.goto(`${repository}/pipeline/1`);
  await expect(page.getByRole("region", { name: "Log of real" })).toBeVisible();
  const steps = page.getByRole("navigation", { name: "Steps" });
  await expect(steps.getByRole("img", { name: "Failed, ignored" })).toHaveCount(2);
  await expect(steps.getByRole("img", { name: "Failed", exact: true })).toHaveCount(1);
  await expect(page.getByRole("region", { name: "Warnings" })).toContainText("comands");
});

test("errors count against the passed share; the history keeps its page, and a pipeline is deleted", async ({
  page,
  server,
}) => {
  await server.push("demo/history", { ".woodpecker.yaml": flow([step("pass", ["true"])]) });
  const repository = await server.push("demo/history", { ".woodpecker.yaml": "steps: [{name: broken}]" });
  for (let number = 3; number <= 26; number++) await server.call("POST", `/api${repository}/pipelines`, {});
  await server.settled(repository, 1);

  await page.goto(repository);
  await expect(page.getByRole("definition").first()).toHaveText("4%");
  const listed = page.getByRole("region", { name: "Pipelines" }).getByRole("listitem");
  await press(page, "Next");
  await expect(listed).toHaveText([/#1(?!\d)/]);
  await page.reload();
  await listed.getByRole("link").click();
  await expect(statusOf(page)).toHaveText("Passed");
  await page.goBack();
  await expect(listed).toHaveCount(1);

  await page.goForward();
  await press(page, "Delete pipeline #1");
  await press(page, "Delete");
  await expect(page).toHaveURL(repository);
  await expect(listed).toHaveCount(25);
  await expect(button(page, "Next")).toHaveCount(0);
  await expect(page.getByRole("definition").first()).toHaveText("0%");
});

test("the artifacts are paged", async ({ page, server }) => {
  const matrix = { N: Array.from({ length: 26 }, (_, index) => `${index + 1}`) };
  const repository = await server.push("demo/artifacts", {
    ".woodpecker/pack.yaml": flow([step("pack", ["touch out"])], { matrix, artifacts: ["out"], skip_clone: true }),
  });
  await server.settled(repository, 1);
  await page.goto(`${repository}/pipeline/1/artifacts`);
  const rows = page.locator("tbody tr");
  await expect(rows).toHaveCount(25);
  await press(page, "Next");
  await page.reload();
  await expect(rows).toHaveText([/pack \(N=26\)/]);
  await expect(button(page, "Next")).toBeDisabled();
});
