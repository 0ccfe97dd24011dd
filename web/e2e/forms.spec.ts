import {
  addRepository,
  addUser,
  bodiesOf,
  buttonOf,
  clickTwice,
  dialogOf,
  fill,
  groupOf,
  rowOf,
  signIn,
  submit,
} from "./harness/forms.ts";
import { flow, step, test } from "./harness/onHost.ts";
import { token } from "./harness/Server.ts";
import { expect, press } from "./harness/test.ts";

test("a form sends only what was changed, and shows what changed elsewhere", async ({ page, server }) => {
  const repository = await addRepository(server, "edits/app", "public");
  const change = (body: object) => server.call("PATCH", `/api${repository}`, body);
  const sent = bodiesOf(page, "PATCH");
  const timeout = page.getByLabel("Timeout in minutes");
  await page.goto(`${repository}/settings`);
  await timeout.fill("45");
  await expect(page.getByText("Changed: Timeout in minutes")).toBeVisible();
  await change({ visibility: "private", config_file: "ci/" });

  await timeout.press("Enter");
  await expect(page.getByText("Saved: Timeout in minutes")).toBeVisible();
  expect(sent).toEqual([{ timeout: 45 }]);
  await expect(page.getByLabel("Visibility")).toHaveValue("private");
  await expect(page.getByLabel("Config path")).toHaveValue("ci/");
  await expect(page.getByText("Changed elsewhere")).toContainText("Visibility (now “Private");
  await expect(timeout).toBeFocused();

  await test.step("a field that both have changed is replaced only by a second save", async () => {
    await timeout.fill("30");
    await change({ timeout: 20 });
    await timeout.press("Enter");
    await expect(page.getByRole("alert")).toContainText("Nothing was saved");
    await expect(page.getByText("Changed elsewhere since")).toContainText("Timeout in minutes (now “20”)");
    await timeout.press("Enter");
    await expect(page.getByText("Saved: Timeout in minutes")).toBeVisible();
    expect(sent.slice(1)).toEqual([{ timeout: 30 }]);
  });

  await test.step("checkboxes are merged, and a nested member is sent alone", async () => {
    await page.getByLabel("Tag", { exact: true }).check();
    await change({ cancel_previous_pipeline_events: ["push"] });
    await press(page, "Save");
    await expect(page.getByText("Saved: Tag")).toBeVisible();
    await page.getByRole("checkbox", { name: "Volumes" }).check();
    await press(page, "Save trust");
    await expect(page.getByText("Saved: Volumes")).toBeVisible();
    expect(sent.slice(2)).toEqual([
      { cancel_previous_pipeline_events: ["push", "tag"] },
      { trusted: { volumes: true } },
    ]);
  });

  await test.step("a dialog does the same", async () => {
    await server.call("POST", "/api/users", { login: "demoted", admin: true });
    await page.goto("/admin/users");
    await press(page, "Edit demoted");
    await fill(page, { Email: "demoted@example.com" });
    await server.call("PATCH", "/api/users/demoted", { admin: false });
    await submit(page);
    await expect(rowOf(page, "demoted@example.com").getByRole("cell", { name: "User", exact: true })).toBeVisible();
    expect(sent.slice(4)).toEqual([{ email: "demoted@example.com" }]);
  });
});

test("a double click acts once, and never on what has moved under the pointer", async ({ page }) => {
  const posts = bodiesOf(page, "POST");
  await page.goto("/user/tokens");
  for (const delay of [0, 200]) {
    await press(page, "Add token");
    await fill(page, { "What it is for": `twice-${delay}` });
    await clickTwice(buttonOf(page, "Add"), delay);
    await expect(dialogOf(page).locator("code")).toBeVisible();
    await page.keyboard.press("Escape");
  }

  await press(page, "Add token");
  await fill(page, { "What it is for": "twice-in-one-task" });
  await buttonOf(page, "Add").evaluate((button: HTMLElement) => {
    button.click();
    button.click();
  });
  await expect(rowOf(page, "twice-")).toHaveCount(3);
  expect(posts).toHaveLength(3);

  await page.goto("/admin/secrets");
  await press(page, "Add secret");
  await page.getByLabel("Holds").selectOption("data");
  await buttonOf(page, "Add a key").press("Enter");
  await clickTwice(buttonOf(page, "Remove the key").first(), 200);
  await expect(buttonOf(page, "Remove the key")).toHaveCount(1);
});

test("cron jobs, variables and secrets keep what was meant", async ({ page, server }) => {
  const config = flow([step("test", ["true"])], { when: { event: "cron" } });
  const repository = await server.push("meant/app", { ".woodpecker.yaml": config });
  const add = (kind: string, body: object) => server.call("POST", `/api${repository}/${kind}`, body);
  await add("cron", { name: "yearly", schedule: "@yearly", branch: "main" });
  await add("secrets", { name: "db", data: { user: "ada", pass: "old", port: "1" } });

  await test.step("an emptied branch is the default one, and a run by hand is the last run", async () => {
    await page.goto(`${repository}/settings/cron`);
    await press(page, "Edit yearly");
    await fill(page, { Branch: "" });
    await submit(page);
    await expect(page.getByRole("dialog")).toHaveCount(0);
    expect(await server.call("GET", `/api${repository}/cron`)).toMatchObject([{ branch: "" }]);
    await clickTwice(buttonOf(page, "Run yearly"), 0);
    await expect(page).toHaveURL(/pipeline\/1$/);
    await page.goBack();
    await expect(rowOf(page, "yearly")).toContainText("just now #1");
  });

  await test.step("one key is edited, and the others stay", async () => {
    await page.goto(`${repository}/settings/secrets`);
    const sent = bodiesOf(page, "PATCH");
    await press(page, "Edit db");
    await fill(page, { "New value of pass": "new" });
    await page.getByLabel("Remove port").check();
    await press(page, "Add a key");
    await fill(page, { "Name of the key": "host", "Value of the key": "db.example.com" });
    await submit(page);
    await expect(rowOf(page, "db")).toContainText("Keys: host, pass, user");
    expect(sent).toEqual([{ set_keys: { pass: "new", host: "db.example.com" }, remove_keys: ["port"] }]);
  });

  await test.step("“Branch is not” alone matches the other branches, and an error names the field", async () => {
    await add("variables", { name: "stored", values: [{ secret_name: "db", when: { tag: { exclude: ["v1"] } } }] });
    await page.goto(`${repository}/settings/variables`);
    await expect(rowOf(page, "stored").first()).toContainText("never");
    await press(page, "Add variable");
    await page.getByText("Only for some branches").click();
    await fill(page, { Name: "login", Secret: "db", Key: "user", "Branch is not": "/(/" });
    await submit(page);
    await expect(page.getByRole("alert")).toContainText(/^Value 1: "\(" is not a valid/);
    await fill(page, { "Branch is not": "main" });
    await submit(page);
    await expect(rowOf(page, "login").first()).toContainText("on any branch except main");
    await expect(rowOf(page, "login").last()).toContainText("Empty");
    await page.getByLabel("Name of the branch").fill("feature/x");
    await expect(rowOf(page, "login").last().locator("code")).toHaveText("db.user");
  });

  await test.step("a mistyped default branch or group is refused", async () => {
    await page.goto(`${repository}/settings`);
    await page.getByLabel("Default branch").fill("mian");
    await press(page, "Save");
    await expect(page.getByRole("alert")).toHaveText('Default branch: there is no branch "mian"');
    await page.goto("/");
    await press(page, "Add repository");
    await fill(page, { Name: "maent/tool" });
    await submit(page);
    await expect(page.getByRole("alert")).toContainText('There is no group "maent"');
    await page.getByLabel("Create its group").check();
    await submit(page);
    await expect(page.getByRole("heading", { name: "tool" })).toBeVisible();
  });
});

test("members: no role is replaced unasked, dialogs tell their effects, and only what can work is offered", async ({
  page,
  server,
}) => {
  const member = await addUser(server, "mel");
  await addRepository(server, "team/app");
  const group = await groupOf(server, "team");
  const grant = (role: string) => server.call("PUT", `/api${group}/members/mel`, { role });
  await grant("admin");

  await page.goto(`${group}/settings/members`);
  await press(page, "Add member");
  await fill(page, { Login: "mel" });
  await submit(page);
  await expect(page.getByRole("alert")).toContainText('mel is a member already, with the role "admin"', {
    ignoreCase: false,
  });
  await page.keyboard.press("Escape");
  await press(page, "Edit mel");
  await expect(dialogOf(page)).toContainText("They stay administrator of the repositories that they made");
  await page.keyboard.press("Escape");
  await press(page, "Remove mel");
  await expect(dialogOf(page)).toContainText(
    "also removes every role that mel has in the groups and repositories below",
  );

  await signIn(page, member);
  await page.goto(`${await groupOf(server, "mel")}/settings/members`);
  await expect(rowOf(page, "mel")).toContainText("Owner of this group");
  await expect(rowOf(page, "mel").getByRole("button")).toHaveCount(0);
  await page.goto(`${group}/settings`);
  await expect(page.getByLabel("Name")).not.toBeEditable();
  await expect(page.getByText("Delete this group")).toHaveCount(0);

  await grant("write");
  await page.goto(group);
  await press(page, "Add group");
  await fill(page, { Name: "tools" });
  await submit(page);
  await expect(page.getByRole("heading", { name: "tools" })).toBeVisible();
});

test("a public repository in a private group is labelled private, and its badge can be published", async ({
  page,
  server,
}) => {
  const repository = await addRepository(server, "closed/app", "public");
  await server.call("PATCH", `/api${await groupOf(server, "closed")}`, { visibility: "private" });
  const badgeStatus = async () =>
    (await fetch(`${server.url}/api/badges/${repository.split("/")[2]}/status.svg`)).status;

  await page.goto(`${repository}/settings`);
  await expect(page.getByText("It is private in effect")).toBeVisible();
  await page.goto(repository);
  await expect(page.locator(".page-name .badge")).toHaveText("Private");
  await press(page, "Badge");
  await expect(dialogOf(page)).toContainText("the badge shows only to users who are signed in");
  expect(await badgeStatus()).toBe(401);
  await page.getByRole("checkbox", { name: "Publish the status" }).click();
  await expect.poll(badgeStatus).toBe(200);
});

test("a replaced session is renewed, and an ended one leads to the sign-in and keeps what was typed", async ({
  page,
  server,
}) => {
  const repository = await addRepository(server, "sessions/app", "public");
  const path = page.getByLabel("Config path");
  async function save(text: string) {
    await path.fill(text);
    await path.press("Enter");
  }

  await page.goto(`${repository}/settings`);
  await expect(path).toBeVisible();
  await signIn(page, token);
  await page.getByRole("link", { name: "Secrets" }).click();
  await press(page, "Add secret");
  await fill(page, { Name: "renewed", Value: "some-value" });
  await signIn(page, token);
  await submit(page);
  await expect(rowOf(page, "renewed")).toBeVisible();

  await page.getByRole("link", { name: "General" }).click();
  const stranger = await addUser(server, "stranger");
  const endings = { "ended/": () => page.context().clearCookies(), "taken/": () => signIn(page, stranger) };
  for (const [text, end] of Object.entries(endings)) {
    await path.fill("typed");
    await end();
    await save(text);
    await expect(page.getByRole("dialog", { name: "Your session has ended" })).toBeVisible();
    await expect(page.getByRole("alert")).toContainText("You are not signed in");
    await fill(page, { "Token or sign-in link": token });
    await submit(page);
    await expect(page.getByRole("dialog")).toHaveCount(0);
    await expect(path).toHaveValue(text);
    await path.press("Enter");
    await expect(page.getByText("Saved: Config path")).toBeVisible();
    expect(await server.call("GET", `/api${repository}`)).toMatchObject({ config_file: text });
  }

  await save("/etc");
  await expect(page.getByRole("alert")).toContainText(/^Config path must be/);

  await page.goto("/admin/users");
  await expect(rowOf(page, "stranger")).toBeVisible();
  await page.context().clearCookies();
  await page.getByRole("link", { name: "Audit log" }).click();
  await expect(page).toHaveURL("/login?next=%2Fadmin%2Faudit");
});

test("an unknown address is a page of the app, and an expiry reads as it was chosen", async ({ page }) => {
  expect((await page.goto("/nope"))?.status()).toBe(404);
  await expect(page.getByText("There is no such page")).toBeVisible();

  await page.goto("/user/tokens");
  await expect(rowOf(page, "MYNAH_ADMIN_TOKEN")).toContainText("Set in the server's options");
  await press(page, "Add token");
  await fill(page, { "What it is for": "quarter" });
  await submit(page);
  await expect(rowOf(page, "quarter")).toContainText("in 90 days");
});
