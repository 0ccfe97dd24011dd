import { ReverseProxy } from "./harness/ReverseProxy.ts";
import { Server, token } from "./harness/Server.ts";
import { expect, press, test } from "./harness/test.ts";

test("below a path: sign in by keyboard, return to the page, see how to start, sign out", async ({ page }) => {
  const proxy = new ReverseProxy();
  const site = `${await proxy.listen()}/tools/ci`;
  const probe = new ReverseProxy();
  proxy.upstream = await probe.listen();
  probe.close();
  const server = await Server.start("--no-agent", "--host", site, "--listen", new URL(proxy.upstream).host);
  try {
    await page.context().clearCookies();
    await page.goto(`${site}/admin/users`);
    const field = page.getByLabel("Token or sign-in link");
    await field.fill("wrong");
    await field.press("Enter");
    await expect(page.getByRole("alert")).toBeVisible();
    await field.fill(token);
    await field.press("Enter");
    await expect(page.getByRole("cell", { name: "Administrator" })).toBeVisible();
    await expect(page).toHaveURL(`${site}/admin/users`);

    await page.getByRole("link", { name: "Repositories" }).press("Enter");
    await expect(page.getByText(`git push ${site}/git/admin/demo.git`)).toBeVisible();
    await page.keyboard.press("/");
    await expect(page.getByRole("searchbox")).toBeFocused();

    await page.getByRole("link", { name: "Account of admin" }).click();
    await press(page, "Sign out");
    await expect(page).toHaveURL(`${site}/login`);
    expect((await page.request.get(`${site}/api/user`)).status()).toBe(401);
  } finally {
    proxy.close();
    await server.stop();
  }
});

test("a new user gets in by a link, and sees nothing of the administration", async ({ page }) => {
  await page.goto("/admin/users");
  await press(page, "Add user");
  await page.getByLabel("Login").fill("guest");
  await press(page, "Add");
  await press(page, "Sign-in link for guest");
  await press(page, "Make a link");
  const link = await page.getByRole("dialog").locator("code").innerText();

  await page.context().clearCookies();
  await page.goto(link);
  await expect(page.getByRole("link", { name: "Account of guest" })).toBeVisible();
  await page.goto("/admin");
  await expect(page.getByText("This is for the server's administrators")).toBeVisible();
});
