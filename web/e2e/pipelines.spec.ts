import { expect, image, logOf, press, statusOf, test, workflow } from "./harness/test.ts";

test("a push shows up by itself, is watched live, and is cancelled", async ({ page, server }) => {
  await page.goto("/?search=live");
  await expect(page.getByText("No repository's name has")).toBeVisible();
  await server.push(
    "demo/live",
    {
      ".woodpecker.yaml": workflow("wait", ["sh count"]),
      count: "for n in $(seq 600); do echo tick $n; sleep 0.2; done",
    },
    "Count slowly",
  );

  await expect(page.getByRole("link", { name: "demo / live" })).toBeVisible();
  await page.getByRole("link", { name: "Count slowly" }).click();
  await expect(statusOf(page)).toHaveText("Running");
  await expect(logOf(page)).toContainText("tick");
  const last = Number((await logOf(page).locator(".line-text").last().innerText()).replace("tick ", ""));
  await expect(logOf(page).getByText(`tick ${last + 3}`, { exact: true })).toBeAttached();

  await press(page, "Cancel");
  await expect(statusOf(page)).toHaveText("Cancelled");
  await expect(page.getByText("Cancelled by admin").first()).toBeVisible();
});

test("a workflow is approved; run again with a variable, it is declined", async ({ page, server }) => {
  const repository = await server.push("demo/gate", {
    ".woodpecker/ship.yaml": workflow("ship", ["echo shipped-$((6 * 7))"], { approval: true }),
  });
  await page.goto(`${repository}/pipeline/1`);
  await expect(statusOf(page)).toHaveText("Needs approval");
  await press(page, "Approve ship");
  await expect(statusOf(page)).toHaveText("Passed");
  await expect(logOf(page)).toContainText("shipped-42");

  await page.getByRole("link", { name: "gate", exact: true }).click();
  await press(page, "Run pipeline");
  await press(page, "Add a variable");
  await page.getByLabel("Name of the variable").fill("REGION");
  await page.getByLabel("Value of the variable").fill("north");
  await press(page, "Run");
  await press(page, "Decline ship");
  await expect(statusOf(page)).toHaveText("Declined");
  await page.getByRole("link", { name: "Config" }).click();
  await expect(page.getByText("REGION=north")).toBeVisible();

  await page.goto(repository);
  const listed = page.getByRole("region", { name: "Pipelines" }).getByRole("listitem");
  await expect(listed).toHaveCount(2);
  await page.getByLabel("Event").selectOption("manual");
  await expect(listed).toHaveText([/#2/]);
});

test("a failure opens on its log; once its secret is edited, restarting what failed passes", async ({
  page,
  server,
}) => {
  const repository = await server.push("demo/secret", { README: "" });
  await server.call("POST", `/api${repository}/secrets`, { name: "password", value: "too-short", events: ["push"] });
  const check = {
    name: "check",
    image,
    environment: { P: { from_secret: "password" } },
    commands: ['printf "length %s\\n" $(printf %s "$P" | wc -c)', "test $P != too-short"],
  };
  await server.push("demo/secret", {
    ".woodpecker/first.yaml": workflow("prepare", ["true"]),
    ".woodpecker/second.yaml": JSON.stringify({
      depends_on: ["first"],
      steps: [check, { name: "after", image, commands: ["true"] }],
    }),
  });
  await server.settled(repository, 1);
  await page.goto(`${repository}/pipeline/1`);
  await expect(page.getByRole("region", { name: "Log of check" })).toContainText("length 9");

  await page.goto(`${repository}/settings/secrets`);
  await press(page, "Edit password");
  await expect(page.getByLabel("Value", { exact: true })).toBeEmpty();
  await page.getByLabel("Value", { exact: true }).fill("long-enough-now");
  await press(page, "Save");
  await expect(page.getByRole("button", { name: "Edit password" })).toBeFocused();
  expect(await page.content()).not.toContain("long-enough-now");

  await page.goto(`${repository}/pipeline/1`);
  await press(page, "Restart failed");
  await expect(page).toHaveURL(`${repository}/pipeline/2`);
  await expect(statusOf(page)).toHaveText("Passed");
  await page.getByRole("navigation", { name: "Steps" }).getByRole("link", { name: "check" }).click();
  await expect(logOf(page)).toContainText("length 15");
  await page.getByRole("navigation", { name: "Workflows" }).getByRole("link", { name: "first" }).click();
  await expect(page.getByText("Kept from #1").first()).toBeVisible();
});

test("markup in a log, a message and a name stays text, and an artifact only downloads", async ({ page, server }) => {
  const markup = '<img src=x onerror="alert(1)"><script>alert(2)</script>';
  const text = `${markup} javascript:alert(3) https://example.com/a`;
  const files = {
    "page.html": text,
    ".woodpecker.yaml": workflow("<b>show</b>", ["cat page.html"], { artifacts: ["page.html"] }),
  };
  const repository = await server.push("demo/markup", files, text);
  await server.settled(repository, 1);
  await page.goto(`${repository}/pipeline/1`);

  for (const place of [page.getByRole("heading", { level: 1 }), logOf(page).locator(".line-text").last()]) {
    await expect(place).toHaveText(text);
    await expect(place.getByRole("link")).toHaveAttribute("href", "https://example.com/a");
  }
  await expect(page.getByRole("heading", { name: "<b>show</b>" })).toBeVisible();
  await expect(page.locator("main").locator("img, script, b")).toHaveCount(0);

  await page.getByRole("link", { name: /^Artifacts/ }).click();
  await page.getByRole("button", { name: "Files in" }).click();
  const file = await page.request.get((await page.getByRole("link", { name: "page.html" }).getAttribute("href")) ?? "");
  expect(file.headers()["content-disposition"]).toMatch(/^attachment/);
  expect(await file.text()).toBe(text);
});
