import { token } from "./harness/Server.ts";
import { expect, test, workflow } from "./harness/test.ts";

const runs = 9;

test("the first load, and the tail of a million lines", async ({ browser, server }) => {
  const commands = [
    `seq 1 1000000 | sed 's/$/ compiling a module with a name of about the usual length/'`,
    "echo the end",
  ];
  const repository = await server.push("demo/flood", { ".woodpecker.yaml": workflow("flood", commands) });
  await server.settled(repository, 1);

  /** In a new context, whose cache is empty. Times are the page's own, from the start of its navigation. */
  async function open(address: string, selector: string, text: string) {
    const page = await browser.newPage({ baseURL: server.url });
    await page.request.post("/api/session", { data: { token } });
    await page.addInitScript(
      ([selector = "", text]) => {
        const look = () =>
          [...document.querySelectorAll(selector)].some((element) => element.textContent === text)
            ? performance.mark("shown")
            : requestAnimationFrame(look);
        look();
      },
      [selector, text],
    );
    // Chromium is still drawing the new window's own controls, on the same cores.
    await page.waitForTimeout(2000);
    await page.goto(address);
    await expect.poll(() => page.evaluate(() => performance.getEntriesByName("shown").length)).toBe(1);
    const { ms, files } = await page.evaluate(() => ({
      ms: performance.getEntriesByName("shown")[0]?.startTime ?? 0,
      files: [
        location.href,
        ...performance
          .getEntriesByType("resource")
          .map((entry) => entry.name)
          .filter((name) => name.includes("/assets/")),
      ],
    }));
    await page.close();
    return { ms, files: [...new Set(files)] };
  }

  async function weigh(files: string[], encoding: string) {
    let bytes = 0;
    for (const file of files) {
      const reply = await fetch(file, { headers: { "Accept-Encoding": encoding } });
      await reply.arrayBuffer();
      bytes += Number(reply.headers.get("Content-Length"));
    }

    return `${(bytes / 1000).toFixed(0)} kB with ${encoding}`;
  }

  const home = await open("/", "h1", "Repositories");
  const tails = [];
  for (let run = 0; run < runs; run++) tails.push(await open(`${repository}/pipeline/1`, ".line-text", "the end"));

  for (const [name, files = []] of [
    ["home", home.files],
    ["pipeline", tails[0]?.files],
  ] as const) {
    console.log(`First load of the ${name} page: ${await weigh(files, "br")}, ${await weigh(files, "gzip")}`);
  }

  const times = tails.map((tail) => Math.round(tail.ms)).sort((a, b) => a - b);
  console.log(`Tail of a million lines: median ${times[runs >> 1]} ms, from ${times[0]} to ${times.at(-1)} ms`);
});
