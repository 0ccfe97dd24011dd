import { expect, logOf, press, test, workflow } from "./harness/test.ts";

test("each settings form saves what was entered, and a deployment gets its variables", async ({ page, server }) => {
  const repository = await server.push("forms/app", {
    ".woodpecker.yaml": workflow("ship", ["echo $CI_PIPELINE_DEPLOY_TARGET-$REGION"]),
  });
  const row = (text: string) => page.getByRole("row").filter({ hasText: text });
  async function add(section: string, button: string, fields: Record<string, string>) {
    await page.getByRole("link", { name: section, exact: true }).click();
    await press(page, button);
    for (const [label, value] of Object.entries(fields)) {
      await page.getByRole("dialog").getByLabel(label, { exact: true }).fill(value);
    }
    await press(page, "Add");
  }

  await page.goto(`${repository}/settings`);
  await page.getByLabel("Deployments").check();
  await page.getByLabel("Timeout in minutes").fill("45");
  await page.getByLabel("Plugins that get git credentials").fill("acme/hg:1, acme/svn");
  await press(page, "Save");
  await expect(page.getByText("Saved")).toBeVisible();
  expect(await server.call("GET", `/api${repository}`)).toMatchObject({
    timeout: 45,
    allow_deploy: true,
    netrc_trusted: ["acme/hg:1", "acme/svn"],
  });

  await add("Secrets", "Add secret", { Name: "key", Value: "some-value" });
  await expect(row("key")).toBeVisible();
  await add("Variables", "Add variable", { Name: "chosen", Secret: "key" });
  await expect(row("chosen")).toHaveCount(2);
  await press(page, "Edit chosen");
  await page.getByText("Only for some branches").click();
  await page.getByLabel("Tag is", { exact: true }).fill("/v.*/");
  await press(page, "Save");
  await expect(row("chosen").last()).toContainText("Empty");
  await page.getByLabel("Kind of ref").selectOption("tag");
  await page.getByLabel("Name of the tag").fill("v1");
  await expect(row("chosen").last().locator("code")).toHaveText("key");

  await add("Registries", "Add registry", {
    Address: "example.com:5000",
    "User name": "ci",
    "Password or token": "some-password",
  });
  await press(page, "Delete example.com:5000");
  await press(page, "Delete");
  await expect(page.getByText("No registries")).toBeVisible();
  await add("Cron", "Add cron job", { Name: "yearly", Schedule: "never" });
  await expect(page.getByRole("dialog").getByRole("alert")).toBeVisible();
  await page.getByLabel("Schedule").fill("0 0 1 1 *");
  await press(page, "Add");
  await expect(row("yearly")).toContainText("Jan 1");
  await add("Members", "Add member", { Login: "admin" });
  await expect(row("Here")).toContainText("Read");

  await server.settled(repository, 1);
  await page.goto(repository);
  await press(page, "Deploy");
  await page.getByLabel("Target").fill("staging");
  await press(page, "Add a variable");
  await page.getByLabel("Name of the variable").fill("REGION");
  await page.getByLabel("Value of the variable").fill("north");
  await press(page, "Deploy");
  await expect(logOf(page)).toContainText("staging-north");

  await page.goto("/user");
  await add("Tokens", "Add token", { "What it is for": "laptop" });
  const headers = { Authorization: `Bearer ${await page.getByRole("dialog").locator("code").innerText()}` };
  const tryToken = async () => (await fetch(`${server.url}/api/user`, { headers })).status;
  expect(await tryToken()).toBe(200);
  await press(page, "Done");
  await press(page, "Revoke laptop");
  await press(page, "Revoke");
  await expect.poll(tryToken).toBe(401);
});
