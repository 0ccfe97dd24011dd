import { test as base, expect, type Page } from "@playwright/test";
import { Server, token } from "./Server.ts";

export { expect };

/** Gives each test a page that is signed in, and fails it on an uncaught error or a breach of the security policy. */
export const test = base.extend<object, { server: Server }>({
  server: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern
    async ({}, use) => {
      const server = await Server.start("--capacity", "4", "--name", "builder-1");
      await use(server);
      await server.stop();
    },
    { scope: "worker" },
  ],
  baseURL: ({ server }, use) => use(server.url),
  page: async ({ page }, use) => {
    const faults: string[] = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on(
      "console",
      (message) => /Content Security Policy|Trusted/.test(message.text()) && faults.push(message.text()),
    );
    await page.request.post("/api/session", { data: { token } });
    await use(page);
    expect(faults).toEqual([]);
  },
});

export const image = "mynah-test/shell";

/** A workflow file with one step. JSON is YAML. */
export const workflow = (step: string, commands: string[], rest: object = {}) =>
  JSON.stringify({
    when: { event: ["push", "manual", "deployment"] },
    steps: [{ name: step, image, commands }],
    ...rest,
  });

export const statusOf = (page: Page) => page.getByRole("status", { name: "Status" });

export const logOf = (page: Page) => page.getByRole("log");

export const press = (page: Page, name: string) => page.getByRole("button", { name, exact: true }).last().click();
