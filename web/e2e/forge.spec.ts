import { expect, test } from "@playwright/test";
import { Server } from "./harness/Server.ts";
import { StandInForge } from "./harness/StandInForge.ts";
import { logOf, press, statusOf } from "./harness/test.ts";

interface Seen {
  faults: string[];
  statuses: { sha: string; state: string; context: string; url: string }[];
}

test("sign in with GitHub, switch a repository on, push, approve a fork, and see green statuses", async ({ page }) => {
  const [repo, forge] = ["acme/shop", await StandInForge.start("github")];
  const steps = [{ name: "test", image: "sh", commands: ["echo built on $CI_FORGE_TYPE"] }];
  const config = JSON.stringify({ when: { event: ["push", "pull_request"] }, steps });
  await forge.do("lastingTokens");
  await forge.do("users", { logins: ["ada", "eve"] });
  await forge.do("org", { path: "acme", members: { ada: "owner" } });
  await forge.do("create", { names: ["acme/docs", repo], files: { ".woodpecker/build.yaml": config } });
  const server = await Server.startWith(
    {
      WOODPECKER_GITHUB: "true",
      WOODPECKER_GITHUB_URL: forge.url,
      WOODPECKER_GITHUB_CLIENT: "client-of-the-tests",
      WOODPECKER_GITHUB_SECRET: "client-secret-of-the-tests",
      WOODPECKER_OPEN: "true",
      WOODPECKER_ORGS: "acme",
      WOODPECKER_ADMIN: "ada",
    },
    ["--backend", "local"],
  );
  const look = () => forge.do<Seen>("look", { repo });
  const statusOn = async (sha: string) => (await look()).statuses.findLast((status) => status.sha === sha);
  const errors: Error[] = [];
  page.on("pageerror", (error) => errors.push(error));

  async function signIn(login: string) {
    await page.getByRole("link", { name: "Sign in with GitHub" }).click();
    await page.getByRole("link", { name: `Authorize as ${login}` }).click();
  }

  try {
    await page.goto(server.url);
    await signIn("eve");
    await expect(page.getByRole("alert")).toContainText("none of the organisations");
    await signIn("ada");
    await expect(page.getByRole("link", { name: "Account of ada" })).toBeVisible();
    await press(page, "Add from GitHub");
    await press(page, `Switch on ${repo}`);
    await expect(page.getByRole("link", { name: "Open on GitHub" })).toHaveAttribute("href", `${forge.url}/${repo}`);

    const { sha } = await forge.do<{ sha: string }>("push", { repo, by: "ada", message: "Add a basket" });
    await expect(page.getByRole("link", { name: "Add a basket" })).toBeVisible();
    await expect.poll(() => statusOn(sha)).toMatchObject({ state: "success", context: "ci/woodpecker/push/build" });
    await page.goto((await statusOn(sha))?.url ?? "");
    await expect(statusOf(page)).toHaveText("Passed");
    await expect(logOf(page)).toContainText("built on github");

    const opened = { repo, by: "eve", source: "fork", branch: "typo", title: "Fix a typo" };
    const pull = await forge.do<{ sha: string }>("openPull", opened);
    await expect.poll(() => statusOn(pull.sha)).toMatchObject({ state: "pending" });
    await page.goto((await statusOn(pull.sha))?.url ?? "");
    await expect(page.getByRole("link", { name: "Pull request 1" })).toHaveAttribute("href", /\/pull\/1$/);
    await press(page, "Approve the pipeline");
    await expect(statusOf(page)).toHaveText("Passed");
    await expect.poll(() => statusOn(pull.sha)).toMatchObject({ state: "success", context: "ci/woodpecker/pr/build" });

    await page.goto(`${server.url}/repos/1/settings/forge`);
    await expect(page.getByText("The server calls the forge as ada.")).toBeVisible();
    await page.goto(`${server.url}/admin/forges`);
    await expect(page.getByRole("cell", { name: "In the options" })).toBeVisible();
    expect([...errors, ...(await look()).faults]).toEqual([]);
  } finally {
    await server.stop();
    await forge.stop();
  }
});
