import { expect, image, logOf, press, statusOf, test } from "./harness/test.ts";

const task = {
  name: "greet",
  runtime: { containers: [{ image }] },
  environment: { GREETING: { from_variable: "V" }, TOKEN: { from_variable: "TOKEN" } },
  steps: [{ run: { name: "show", command: 'echo "got [$GREETING] [$TOKEN] [$CI_PIPELINE_DEPLOY_TARGET]"' } }],
};

test("an Agola task gets given variables and the deploy target; a withheld variable draws a warning", async ({
  page,
  server,
}) => {
  const repository = await server.push("demo/agola-variables", { README: "" });
  await server.call("POST", `/api${repository}/secrets`, { name: "token", value: "only-on-push", events: ["push"] });
  await server.call("POST", `/api${repository}/variables`, { name: "TOKEN", values: [{ secret_name: "token" }] });
  await server.push("demo/agola-variables", {
    ".agola/config.json": JSON.stringify({ runs: [{ name: "ci", tasks: [task] }] }),
  });
  const warnings = page.getByRole("region", { name: "Warnings" });

  await page.goto(repository);
  await press(page, "Run pipeline");
  await press(page, "Add a variable");
  await page.getByLabel("Name of the variable").fill("V");
  await page.getByLabel("Value of the variable").fill("hello");
  await press(page, "Run");
  await expect(statusOf(page)).toHaveText("Passed");
  await expect(logOf(page)).toContainText("got [hello] [] []");
  await expect(warnings).toContainText('"TOKEN" is empty, because the secret "token" is not available on manual');

  const variables = { V: "shipped", TOKEN: "forged" };
  await server.call("POST", `/api${repository}/pipelines/2/deploy`, { deploy_to: "staging", variables });
  await page.goto(`${repository}/pipeline/3`);
  await expect(statusOf(page)).toHaveText("Passed");
  await expect(logOf(page)).toContainText("got [shipped] [] [staging]");
  await expect(warnings).toContainText('the value given for "TOKEN" is ignored');
});
