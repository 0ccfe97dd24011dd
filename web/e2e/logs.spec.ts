import { ReverseProxy } from "./harness/ReverseProxy.ts";
import { expect, logOf, press, statusOf, test, workflow } from "./harness/test.ts";

test("a stream that is cut resumes with no gap and no repeat", async ({ page, server }) => {
  const proxy = new ReverseProxy();
  proxy.upstream = server.url;
  const site = await proxy.listen();
  const files = {
    ".woodpecker.yaml": workflow("count", ["sh count"]),
    count: "for n in $(seq 900); do echo $n; sleep 0.3; done",
  };
  const repository = await server.push("demo/resume", files);
  try {
    await page.setViewportSize({ width: 1280, height: 4000 });
    const streaming = page.waitForResponse(/stream\/logs/);
    const step = (
      await server.call<{ workflows: { children: { id: number; pid: number }[] }[] }>(
        "GET",
        `/api${repository}/pipelines/1`,
      )
    ).workflows[0]?.children.at(-1);
    await page.goto(`${site}${repository}/pipeline/1/${step?.pid}`);
    await streaming;

    proxy.cut();
    await expect(page.getByText("The connection was lost")).toBeVisible();
    const written = async () => (await server.call<unknown[]>("GET", `/api${repository}/logs/1/${step?.id}`)).length;
    const before = await written();
    await expect.poll(written).toBeGreaterThan(before + 3);
    await server.call("POST", `/api${repository}/pipelines/1/cancel`);
    await server.settled(repository, 1);
    proxy.mend();

    await expect(statusOf(page)).toHaveText("Cancelled");
    const numbers = Array.from({ length: (await written()) - 1 }, (_, index) => String(index + 1));
    await expect(logOf(page).locator(".line-text")).toHaveText(["sh count", ...numbers]);
  } finally {
    proxy.close();
  }
});

test("a million lines: the tail first, then search, links, folding and times, all by range", async ({
  page,
  server,
}) => {
  const commands = ["sh greet", "seq 1 1000000", "echo the end"];
  const files = {
    ".woodpecker.yaml": workflow("flood", commands),
    greet: String.raw`printf '10%%\r\033[31mdone\033[0m\n'`,
  };
  const repository = await server.push("demo/flood", files);
  const line = (text: string) => logOf(page).locator(".line-text").getByText(text, { exact: true });
  await page.goto(`${repository}/pipeline/1`);
  await expect(line("the end")).toBeInViewport();

  await server.settled(repository, 1);
  const ranges: string[] = [];
  page.on("request", (request) => /\/logs\/\d+\/\d+\?/.test(request.url()) && ranges.push(request.url()));
  await page.reload();
  await expect(line("the end")).toBeInViewport();
  expect(await logOf(page).locator(".line").count()).toBeLessThan(150);

  await page.getByLabel("Search the log").fill("654321");
  await expect(logOf(page).locator("mark")).toBeInViewport();
  await expect(page.getByText("1 of 1", { exact: true })).toBeVisible();
  await logOf(page).getByRole("link", { name: "654324", exact: true }).click();
  await expect(page).toHaveURL(/line=654324$/);
  await page.reload();
  await expect(logOf(page).locator(".target .line-text")).toHaveText("654321");
  await expect(line("654321")).toBeInViewport();

  await logOf(page).press("Home");
  await expect(line("done")).toBeInViewport();
  await expect(line("done")).not.toHaveCSS("color", await line("1").evaluate((plain) => getComputedStyle(plain).color));
  await logOf(page).getByRole("button", { name: "seq 1 1000000" }).click();
  await expect(logOf(page).locator(".line-text")).toHaveText([
    "sh greet",
    "done",
    "seq 1 1000000",
    "echo the end",
    "the end",
  ]);
  await expect(logOf(page).locator(".line-duration")).toHaveCount(3);
  await press(page, "Timestamps");
  await expect(logOf(page).locator(".line-time").first()).toHaveText(/^\d\d:\d\d:\d\d$/);
  expect(ranges.length).toBeLessThan(20);
});
