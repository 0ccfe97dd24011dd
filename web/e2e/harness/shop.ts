import { type Server, token } from "./Server.ts";
import { image } from "./test.ts";

const flow = (steps: string, head = "") =>
  `when:\n  event: [push, manual]\n${head}steps:\n${steps.replaceAll("IMAGE", image)}`;

const files = {
  ".woodpecker/build.yaml": flow(
    "  - name: compile\n    image: IMAGE\n    commands:\n      - mkdir dist\n      - sleep 1; seq 1 5000 > dist/shop.js\n",
    "artifacts: [dist]\n",
  ),
  ".woodpecker/lint.yaml": flow(
    "  - name: lint\n    image: IMAGE\n    commands: [echo clean]\n",
    "depends_on: [build]\n",
  ),
  ".woodpecker/test.yaml": flow(
    `  - name: migrate
    image: IMAGE
    commands: [echo migrated]
  - name: unit-tests
    image: IMAGE
    commands:
      - sh ci/install.sh
      - sh ci/test.sh
    reports: {junit: ci/junit.xml}
  - name: coverage
    image: IMAGE
    commands: [echo covered]
  - name: benchmarks
    image: IMAGE
    commands: [echo fast]
    when: {branch: release/*}
`,
    "depends_on: [build]\n",
  ),
  ".woodpecker/package.yaml": flow(
    "  - name: image\n    image: IMAGE\n    commands: [echo packed]\n",
    "depends_on: [lint]\n",
  ),
  ".woodpecker/deploy.yaml": flow(
    "  - name: ship\n    image: IMAGE\n    commands: [echo shipped]\n",
    "depends_on: [package, test]\n",
  ),
  "ci/install.sh": String.raw`printf 'Fetching 10%%\rFetching 100%%\nadded 214 packages\n'; sleep 0.4`,
  "ci/test.sh": String.raw`for name in cart catalog search; do printf ' \033[32m✓\033[0m src/%s.test.ts \033[2m(14 tests)\033[0m\n' $name; sleep 0.2; done
printf ' \033[31m✗\033[0m src/checkout.test.ts \033[2m(6 tests, 1 failed)\033[0m\n\n'
printf '\033[1;31mFAIL\033[0m checkout › rounds the discount to whole cents\n'
printf '  \033[32m- expected  17.99\033[0m\n  \033[31m+ received  17.991\033[0m\n  at \033[36msrc/checkout.test.ts:42:18\033[0m\n\n'
exit 1`,
  "ci/junit.xml": `<testsuite name="checkout">
<testcase classname="checkout" name="rounds the discount to whole cents" time="0.2">
<failure message="expected 17.99, received 17.991">at src/checkout.test.ts:42:18</failure></testcase>
<testcase classname="checkout" name="charges the card once" time="1.4"/>
${'<testcase classname="cart" name="adds an item" time="0.01"/>'.repeat(46)}</testsuite>`,
};

/** A made-up project, with something to show on every page. Its pipeline 1 was refused, and 2 failed. */
export async function addShop(server: Server) {
  await server.push(
    "acme/shop",
    { ".woodpecker/build.yaml": "steps:\n  - name: compile\n    imgae: node\n" },
    "Add a pipeline",
  );
  const shop = await server.push(
    "acme/shop",
    files,
    "Apply discount codes at checkout\n\nSee https://example.com/shop/issues/12.",
  );
  const group = `/groups/${(await server.call<{ id: number }>("GET", "/api/groups/lookup/acme")).id}`;
  const add = (path: string, body: object) => server.call("POST", `/api${path}`, body);
  await add(`${group}/secrets`, { name: "deploy", data: { staging: "one", production: "two" }, events: ["push"] });
  await add(`${shop}/secrets`, {
    name: "npm_token",
    value: "three",
    events: ["push", "tag"],
    note: "Publishes the package",
  });
  await add(`${group}/variables`, {
    name: "deploy_key",
    values: [
      { secret_name: "deploy", secret_var: "production", when: { tag: { include: ["/v.*/"] } } },
      { secret_name: "deploy", secret_var: "staging" },
    ],
  });
  await add(`${shop}/registries`, { address: "registry.example.com", username: "ci", password: "four" });
  await add(`${shop}/cron`, { name: "nightly", schedule: "30 2 * * *" });
  await server.call("PUT", `/api${group}/members/admin`, { role: "admin" });
  await server.call("PATCH", `/api${shop}`, { allow_deploy: true });
  const mirror = await server.call<{ id: number }>("POST", "/api/repos", {
    full_name: "acme/shop-mirror",
    clone_url: `${server.url}/git/acme/shop.git`,
    remote: { username: "admin", password: token },
  });
  await server.settled(shop, 2);

  const below = (base: string, parts: string) => parts.split(" ").map((part) => `${base}/${part}`);
  return [
    "/",
    shop,
    ...below(`${shop}/pipeline`, "2 2/timeline 2/tests 2/artifacts 2/changed-files 1/config 99"),
    ...below(`${shop}/settings`, "general secrets variables registries cron members"),
    `/repos/${mirror.id}/settings/mirror`,
    "/groups",
    group,
    `${group}/settings`,
    ...below("/user", "tokens runs appearance"),
    ...below("/admin", "agents queue users secrets vault keys audit"),
  ];
}
