import type { Schemas } from "../src/api/types.ts";
import { addRepository, addUser, bodiesOf, buttonOf, dialogOf, fill, rowOf, signIn, submit } from "./harness/forms.ts";
import { flow, step, test } from "./harness/onHost.ts";
import { token } from "./harness/Server.ts";
import { StandInForge } from "./harness/StandInForge.ts";
import { expect, press } from "./harness/test.ts";

test("a busy agent can be deleted, and one with the shared secret returns still paused", async ({
  page,
  server,
  gate,
}) => {
  const agents = () => server.call<Schemas["AgentInfo"][]>("GET", "/api/agents");
  const repository = await server.push("busy/app", { ".woodpecker.yaml": flow([step("hold", [gate("hold").wait])]) });
  await expect.poll(() => server.call("GET", `/api${repository}/pipelines/1`)).toMatchObject({ status: "running" });
  const [before] = await agents();
  await server.call("PATCH", `/api/agents/${before?.id}`, { no_schedule: true });

  await page.goto("/admin/agents");
  await press(page, `Delete ${before?.name}`);
  await expect(dialogOf(page)).toContainText("It registers again at once, still paused");
  await page.getByLabel("End its 1 running workflow").check();
  await submit(page);
  expect(await server.settled(repository, 1)).toMatchObject({ status: "error" });
  await expect.poll(agents).toMatchObject([{ state: "online", no_schedule: true }]);

  await page.reload();
  await press(page, `Edit ${before?.name}`);
  await page.getByRole("checkbox", { name: "Paused" }).uncheck();
  await submit(page);
  await expect.poll(agents).toMatchObject([{ no_schedule: false }]);
});

test("the audit log keeps its page, ends at its last row, filters by any part, and has sign-outs", async ({
  page,
  server,
}) => {
  await signIn(page, await addUser(server, "Leaver"));
  await page.goto("/user");
  await press(page, "Sign out");
  await expect(page).toHaveURL("/login");
  await signIn(page, token);
  for (let number = 1; number <= 50; number++) {
    await server.call("POST", "/api/registries", {
      address: `${number}.example.com`,
      username: "ci",
      password: "word",
    });
    await server.call("DELETE", `/api/registries/${number}.example.com`);
  }

  await page.goto("/admin/audit");
  await page.getByRole("searchbox", { name: "Action" }).fill("Try.Del");
  await expect(page.getByRole("cell", { name: "registry.create" })).toHaveCount(0);
  await press(page, "Next");
  for (const comeBack of [() => page.reload(), () => page.goto("/groups").then(() => page.goBack())]) {
    await comeBack();
    await expect(page.getByText("Page 2")).toBeVisible();
    await expect(rowOf(page, "registry.delete")).toHaveCount(25);
    await expect(buttonOf(page, "Next")).toBeDisabled();
  }

  await page.getByRole("searchbox", { name: "Action" }).fill("");
  await page.getByRole("searchbox", { name: "User" }).fill("leav");
  await expect(rowOf(page, "session.end")).toContainText("Leaver");
});

test("a user is locked out", async ({ page, server, request }) => {
  const theirs = await addUser(server, "intruder");
  await request.post("/api/session", { data: { token: theirs } });
  const statuses = async () => [
    (await request.get("/api/user")).status(),
    (await fetch(`${server.url}/api/user`, { headers: { Authorization: `Bearer ${theirs}` } })).status,
  ];
  expect(await statuses()).toEqual([200, 200]);

  await page.goto("/admin/users");
  await expect(buttonOf(page, "Delete admin")).toBeDisabled();
  await press(page, "Lock out intruder");
  await submit(page);
  await expect(dialogOf(page)).toContainText("are revoked");
  expect(await statuses()).toEqual([401, 401]);
});

test("a Vault integration is added with grants, edited and deleted", async ({ page, server }) => {
  const id = Number((await addRepository(server, "vaulted/deep/app")).split("/")[2]);
  await page.goto("/admin/vault");
  await press(page, "Add integration");
  await press(page, "Add a grant");
  await fill(page, { Name: "company", Address: "https://vault.example.com", Token: "some-token" });
  await fill(page, { Repository: "vaulted/deep/ap", Path: "ci/../app" });
  await submit(page);
  await expect(page.getByRole("alert")).toHaveText('There is no repository "vaulted/deep/ap".');
  await fill(page, { Repository: "vaulted/deep/app" });
  await submit(page);
  await expect(page.getByRole("alert")).toContainText(/^Grant 1, Path: /);
  await fill(page, { Path: "ci/app" });
  await submit(page);
  await expect(rowOf(page, "company")).toContainText("ci/app for vaulted/deep/app");

  const sent = bodiesOf(page, "PATCH");
  await press(page, "Edit company");
  await press(page, "Add a grant");
  const second = page.getByRole("group", { name: "Grant 2" });
  await second.getByLabel("For", { exact: true }).selectOption("group");
  await second.getByLabel("Group", { exact: true }).fill("vaulted");
  await second.getByLabel("Path").fill("shared");
  await submit(page);
  await expect(rowOf(page, "company")).toContainText("shared for vaulted");
  expect(sent).toEqual([{ grants: [expect.objectContaining({ repo_id: id }), expect.anything()] }]);

  await press(page, "Edit company");
  await page.getByLabel("Signs in with").selectOption("approle");
  await fill(page, { "Role id": "some-role", "Secret id": "some-secret" });
  await submit(page);
  await expect(rowOf(page, "company")).toContainText("An AppRole");
  await press(page, "Delete company");
  await submit(page);
  await expect(page.getByText("No integrations")).toBeVisible();
});

test("the encryption key and the identity key are rotated", async ({ page, server }) => {
  const keyId = async () => (await server.call<Schemas["SecretsKeyInfo"]>("GET", "/api/secrets-key")).key_id;
  const before = await keyId();
  await page.goto("/admin/keys");
  await press(page, "Rotate the encryption key");
  await submit(page);
  await expect(dialogOf(page)).toContainText("The new key is");
  await page.keyboard.press("Escape");
  expect(await keyId()).not.toBe(before);
  await expect(rowOf(page, "encryption.key")).toContainText(await keyId());

  await press(page, "Rotate the identity key");
  await submit(page);
  await expect(rowOf(page, "Signs from")).toBeVisible();
  await expect(buttonOf(page, "Rotate the identity key")).toBeDisabled();
  await press(page, "Revoke the identity keys");
  await submit(page);
  await expect(rowOf(page, "Signs")).toHaveText([/Signs tokens/]);
});

test("a forge's users get in after a sign-in link, and after the forge was deleted and added again", async ({
  page,
  server,
  browser,
}) => {
  const forge = await StandInForge.start("github");
  const visitor = await browser.newPage();
  async function addForge() {
    await page.getByRole("link", { name: "Forges" }).click();
    await press(page, "Add forge");
    await expect(dialogOf(page).locator(".snippet code")).toHaveText(`${server.url}/authorize`);
    await fill(page, {
      Address: forge.url,
      "Client id": "client-of-the-tests",
      "Client secret": "client-secret-of-the-tests",
    });
    await page.getByLabel("Build pull requests merged").check();
    await submit(page);
    await expect(rowOf(page, forge.url)).toBeVisible();
    expect(await server.call("GET", "/api/forges")).toMatchObject([{ additional_options: { "merge-ref": true } }]);
  }

  async function deleteForge() {
    await page.getByRole("link", { name: "Forges" }).click();
    await press(page, `Delete ${forge.url}`);
    await submit(page);
    await expect(page.getByText("No forges")).toBeVisible();
  }

  async function expectSignIn(login: string) {
    await visitor.context().clearCookies();
    await visitor.goto(`${server.url}/login`);
    await visitor.getByRole("link", { name: "Sign in with GitHub" }).click();
    await visitor.getByRole("link", { name: `Authorize as ${login}` }).click();
    await expect(visitor.getByRole("link", { name: `Account of ${login}` })).toBeVisible();
  }

  try {
    await forge.do("lastingTokens");
    await forge.do("users", { logins: ["ada", "bob"] });
    await addUser(server, "bob");
    // The administrator reaches the server by another name than its configured one.
    const alias = server.url.replace("127.0.0.1", "localhost");
    await page.request.post(`${alias}/api/session`, { data: { token } });
    await page.goto(`${alias}/admin`);
    await addForge();

    await page.getByRole("link", { name: "Users" }).click();
    await press(page, "Add user");
    await fill(page, { Login: "ada" });
    await submit(page);
    await press(page, "Sign-in link for ada");
    await submit(page);
    await visitor.goto(await dialogOf(page).locator("code").innerText());
    await expect(visitor.getByRole("link", { name: "Account of ada" })).toBeVisible();
    await page.keyboard.press("Escape");
    await expectSignIn("ada");

    await press(page, "Edit bob");
    await page.getByLabel("Signs in with").selectOption("GitHub");
    await submit(page);
    await expect(rowOf(page, "bob")).toContainText("Expected");
    await deleteForge();
    await addForge();
    await expectSignIn("ada");
    await expectSignIn("bob");
    await deleteForge();
  } finally {
    await visitor.close();
    await forge.stop();
  }
});
