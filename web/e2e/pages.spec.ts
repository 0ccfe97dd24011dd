import { AxeBuilder } from "@axe-core/playwright";
import type { Page } from "@playwright/test";
import { addShop } from "./harness/shop.ts";
import { expect, press, test } from "./harness/test.ts";

/** With SCREENSHOTS set to a folder, it leaves there a picture of each page in each theme and on a phone. */
async function examine(page: Page, name: string) {
  const picture = async (kind: string) =>
    process.env.SCREENSHOTS &&
    page.screenshot({ path: `${process.env.SCREENSHOTS}/${kind}${name.replaceAll("/", "-")}.png` });
  await expect(page.locator("main").locator("h1, [role=alert]").first()).toBeAttached();
  await expect(page.getByRole("status", { name: "Loading" })).toHaveCount(0);

  for (const colorScheme of ["dark", "light"] as const) {
    await page.emulateMedia({ colorScheme });
    await picture(colorScheme);
    const axe = new AxeBuilder({ page }).setLegacyMode();
    // The themes differ only in their colours.
    const { violations } = await (colorScheme === "dark" ? axe.withRules("color-contrast") : axe).analyze();
    const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
    const found = serious.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`));
    expect.soft(found, `${name}, ${colorScheme}`).toEqual([]);
  }

  await page.setViewportSize({ width: 375, height: 800 });
  await picture("phone");
  expect
    .soft(await page.evaluate(() => document.documentElement.scrollWidth), `${name} on a phone`)
    .toBeLessThanOrEqual(375);
  await page.setViewportSize({ width: 1280, height: 800 });
}

test("every page passes axe in both themes, fits a phone, and calls no other host", async ({ page, server }) => {
  const hosts = new Set<string>();
  page.on("request", (request) => hosts.add(new URL(request.url()).origin));
  const addresses = await addShop(server);
  for (const address of addresses) {
    await page.goto(address);
    await examine(page, address);
    if (!address.endsWith("/99")) await expect.soft(page.getByRole("alert"), address).toHaveCount(0, { timeout: 1000 });
  }

  const dialogs = {
    Badge: "",
    "Add secret": "/settings/secrets",
    "Add variable": "/settings/variables",
    "Run locally": "/pipeline/2",
  };
  for (const [button, address] of Object.entries(dialogs)) {
    await page.goto(addresses[1] + address);
    await press(page, button);
    await examine(page, `/${button}`);
  }

  await page.context().clearCookies();
  await page.goto("/login");
  await examine(page, "/login");
  expect([...hosts]).toEqual([server.url]);
});
