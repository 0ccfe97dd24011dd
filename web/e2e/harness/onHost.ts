import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Server } from "./Server.ts";
import { test as base } from "./test.ts";

/** Holds a step back until the test opens it. */
export interface Gate {
  /** The command that waits. */
  wait: string;
  open: () => void;
}

/** For tests that need many pipelines, or must decide when a step goes on. Steps run on this machine, in `sh`. */
export const test = base.extend<{ gate: (name: string) => Gate }>({
  server: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern
    async ({}, use) => {
      const server = await Server.start("--backend", "local", "--capacity", "4");
      await use(server);
      await server.stop();
    },
    { scope: "worker" },
  ],
  // biome-ignore lint/correctness/noEmptyPattern: as above
  gate: async ({}, use) => {
    const folder = mkdtempSync(join(tmpdir(), "mynah-gates-"));
    await use((name) => ({
      wait: `while [ -d '${folder}' ] && [ ! -e '${folder}/${name}' ]; do sleep 0.05; done`,
      open: () => writeFileSync(join(folder, name), ""),
    }));
    rmSync(folder, { recursive: true });
  },
});

export const step = (name: string, commands: string[], rest: object = {}) => ({ name, image: "sh", commands, ...rest });

/** A workflow file. JSON is YAML. */
export const flow = (steps: object[], rest: object = {}) =>
  JSON.stringify({ when: { event: ["push", "manual", "deployment"] }, steps, ...rest });
