import type { Page } from "@playwright/test";
import type { Step } from "../src/api/types.ts";
import { flow, step, test } from "./harness/onHost.ts";
import { expect, logOf, press, statusOf } from "./harness/test.ts";

const line = (page: Page, number: number) => logOf(page).locator(`[data-line="${number - 1}"] .line-text`);

const colourOf = (page: Page, number: number) =>
  line(page, number)
    .locator("span")
    .evaluate((text) => getComputedStyle(text).color);

const scrollTo = (page: Page, number: number) =>
  logOf(page).evaluate((frame, top) => frame.scrollTo({ top }), (number - 3) * 20);

async function copy(page: Page) {
  await page.context().grantPermissions(["clipboard-read"]);
  await page.keyboard.press("Control+C");
  return (await page.evaluate(() => navigator.clipboard.readText())).split("\n");
}

const numbers = (from: number, to: number) => Array.from({ length: to - from + 1 }, (_, index) => `${from + index}`);

test.describe("logs that have ended", () => {
  let pipeline: string;
  let steps: Step[];
  const addressOf = (name: string) => `${pipeline}/${steps.find((each) => each.name === name)?.pid}`;

  test.beforeAll(async ({ server }) => {
    const wide = Array.from({ length: 300 }, (_, index) => `${index + 2} ${"word ".repeat(80)}end-${index + 2}.`);
    const repository = await server.push("demo/logs", {
      ".woodpecker/build.yaml": flow([
        step("numbers", ["seq 2 3000"]),
        step("diff", ["cat diff", "echo done"]),
        step("wide", ["cat wide"]),
        step("colours", ["sh colours", "echo plain"]),
        step("secret", ["echo oops"]),
      ]),
      ".woodpecker/lint.yaml": flow([step("lint", ["true"])]),
      ".woodpecker/test.yaml": flow([step("unit", ["seq 2 200; echo 'FAIL: checkout'; false"])]),
      diff: "- old\n+ new\n+ echo done\nİİ needle\n",
      wide: `${wide.join("\n")}\n`,
      colours: String.raw`printf '\033[31m'; seq 2 1500`,
    });
    steps = (await server.settled(repository, 1)).workflows?.flatMap((workflow) => workflow.children) ?? [];
    pipeline = `${repository}/pipeline/1`;
  });

  test("output that starts with a plus is output, and the download has a name that says what it is", async ({
    page,
  }) => {
    await page.goto(addressOf("diff"));
    const texts = ["cat diff", "- old", "+ new", "+ echo done", "İİ needle", "echo done", "done"];
    await expect(logOf(page).locator(".line-text")).toHaveText(texts);
    await expect(logOf(page).getByRole("button")).toHaveText(["cat diff", "echo done"]);

    await page.getByLabel("Search the log").fill("NEEDLE");
    await expect(logOf(page).locator("mark")).toHaveText("needle");

    const download = page.waitForEvent("download");
    await page.getByRole("link", { name: "Download the log" }).click();
    expect((await download).suggestedFilename()).toBe("demo-logs-1-build-diff.log");
  });

  test("a selection is copied whole, however far the reader scrolled", async ({ page }) => {
    await page.goto(addressOf("numbers"));
    await expect(line(page, 3000)).toBeInViewport();
    const boxOf = async (number: number) => {
      await scrollTo(page, number);
      await expect(line(page, number)).toHaveText(`${number}`);
      return (await line(page, number).boundingBox()) ?? { x: 0, y: 0, width: 0 };
    };

    const start = await boxOf(100);
    await page.mouse.move(start.x + 12, start.y + 10);
    await page.mouse.down();
    await page.mouse.move(start.x + 60, start.y + 30);
    const end = await boxOf(200);
    await page.mouse.move(end.x + end.width - 4, end.y + 10, { steps: 3 });
    await page.mouse.up();
    expect(await copy(page)).toEqual(numbers(100, 200));

    await boxOf(2000);
    await line(page, 2000).click({ modifiers: ["Shift"], position: { x: end.width, y: 10 } });
    await expect.poll(() => copy(page)).toEqual(numbers(100, 2000));

    await page.keyboard.press("Control+A");
    await expect.poll(() => copy(page)).toEqual(["seq 2 3000", ...numbers(2, 3000)]);
  });

  test("a match far to the right comes into view, and lines can wrap", async ({ page }) => {
    await page.goto(addressOf("wide"));
    await page.getByLabel("Search the log").fill("end-40.");
    await expect(logOf(page).locator("mark")).toBeInViewport({ ratio: 1 });

    await press(page, "Wrap lines");
    await expect(line(page, 40)).toBeInViewport({ ratio: 1 });
    expect(await logOf(page).evaluate((frame) => frame.scrollWidth - frame.clientWidth)).toBe(0);
    await logOf(page).press("End");
    await expect(line(page, 301)).toBeInViewport({ ratio: 0.9 });

    // The choice is remembered, and the lines above a linked one do not push it away when they load.
    await page.goto(`${addressOf("wide")}?line=20`);
    await expect(line(page, 20)).toBeInViewport({ ratio: 1 });
  });

  test("a colour lasts until the next command, wherever the reader starts", async ({ page }) => {
    await page.goto(`${addressOf("colours")}?line=2`);
    const red = await colourOf(page, 2);
    await page.goto(`${addressOf("colours")}?line=900`);
    await expect.poll(() => colourOf(page, 900)).toBe(red);
    await page.goto(addressOf("colours"));
    await expect.poll(() => colourOf(page, 1500)).toBe(red);
    expect(await colourOf(page, 1502)).not.toBe(red);
  });

  test("the failing line and a linked line are in view on a small screen and on a phone", async ({ page }) => {
    for (const size of [
      { width: 1366, height: 650 },
      { width: 375, height: 667 },
    ]) {
      await page.setViewportSize(size);
      await page.goto(pipeline);
      await expect(logOf(page).getByText("FAIL: checkout", { exact: true })).toBeInViewport({ ratio: 1 });
      if (size.width > 1000) await expect(statusOf(page)).toBeInViewport();
      await page.goto(`${addressOf("numbers")}?line=2999`);
      await expect(line(page, 2999)).toBeInViewport({ ratio: 1 });
      await press(page, "Fill the window");
      await expect(line(page, 2980)).toBeInViewport({ ratio: 1 });
    }
  });

  test("a log that has expired says so", async ({ page }) => {
    // The shortest retention is an hour, so the server's answer is changed to what it gives after that.
    await page.route(/\/api\/repos\/\d+\/pipelines\/1$/, async (route) =>
      route.fulfill({ json: { ...(await (await route.fetch()).json()), logs_expired: true } }),
    );
    await page.goto(addressOf("diff"));
    await expect(page.getByText("The log of diff has expired")).toBeVisible();
    await page.unrouteAll({ behavior: "ignoreErrors" });
  });

  test("a log is deleted, and then all logs", async ({ page, server }) => {
    await page.goto(addressOf("secret"));
    await press(page, "Delete log of secret");
    await press(page, "Delete");
    await expect(page.getByText("The log of secret was deleted")).toBeVisible();
    const route = `/api${pipeline.replace("pipeline", "logs")}/${steps.find(({ name }) => name === "secret")?.id}`;
    expect(await server.call("GET", route)).toEqual([]);

    await page.getByRole("link", { name: /^Passed diff/ }).click();
    await press(page, "Delete log of diff");
    await page.getByLabel("Delete the logs of all steps").check();
    await press(page, "Delete");
    await page.getByRole("link", { name: /^Passed wide/ }).click();
    await expect(page.getByText("The log of wide was deleted")).toBeVisible();
  });
});

test("a search finds what is printed later", async ({ page, server, gate }) => {
  const [first, second] = [gate("first"), gate("second")];
  const repository = await server.push("demo/search", {
    ".woodpecker.yaml": flow([step("print", ["sh print"])]),
    print: `echo ready; ${first.wait}; echo a needle; seq 500; ${second.wait}; printf 'last needle'`,
  });
  await page.goto(`${repository}/pipeline/1`);
  await expect(logOf(page)).toContainText("ready");
  const search = page.getByLabel("Search the log");
  await search.fill("needle");
  await expect(page.getByText("No match")).toBeVisible();

  first.open();
  await expect(line(page, 503)).toBeInViewport();
  await search.press("Enter");
  await expect(page.getByText("1 of 1", { exact: true })).toBeVisible();
  await expect(line(page, 3)).toBeInViewport();

  second.open();
  await expect(page.getByText("1 of 2", { exact: true })).toBeVisible();
  await search.press("Enter");
  await expect(line(page, 504).locator("mark")).toBeInViewport();
});

test("the page follows from step to step until the reader scrolls", async ({ page, server, gate }) => {
  const [first, second] = [gate("first"), gate("second")];
  const repository = await server.push("demo/follow", {
    ".woodpecker.yaml": flow([
      step("one", [first.wait]),
      step("two", ["seq 2 500", second.wait]),
      step("three", ["false"]),
    ]),
  });
  await page.goto(`${repository}/pipeline/1`);
  await expect(page.getByRole("region", { name: "Log of one" })).toBeVisible();
  first.open();
  await expect(line(page, 500)).toBeInViewport();

  await scrollTo(page, 100);
  await expect(line(page, 100)).toBeInViewport();
  second.open();
  await expect(statusOf(page)).toHaveText("Failed");
  await expect(line(page, 100)).toBeInViewport();
  await page.getByRole("link", { name: /^Failed three/ }).click();
  await expect(page.getByRole("region", { name: "Log of three" })).toBeVisible();
});

test("a reader keeps their place in a very long log that grows", async ({ page, server, gate }) => {
  const more = gate("more");
  const repository = await server.push("demo/growing", {
    ".woodpecker.yaml": flow([step("count", [`seq 2 800000; ${more.wait}; seq 2000`])]),
  });
  await page.goto(`${repository}/pipeline/1`);
  await expect(line(page, 800_000)).toBeInViewport();
  await logOf(page).evaluate((frame) => frame.scrollBy(0, -1500));
  await expect(line(page, 799_910)).toBeInViewport();

  more.open();
  await expect(page.getByText("802,000 lines")).toBeVisible();
  await expect(line(page, 799_910)).toBeInViewport();
});
