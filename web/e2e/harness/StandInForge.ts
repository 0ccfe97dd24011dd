import { type ChildProcessWithoutNullStreams, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("../../..", import.meta.url));

/** One of the stand-in forges in tests/forges, which the server's own tests use too. */
export class StandInForge {
  private constructor(
    private readonly child: ChildProcessWithoutNullStreams,
    readonly url: string,
  ) {}

  static async start(type: string): Promise<StandInForge> {
    execFileSync(`${root}/scripts/install-stand-ins`);
    const child = spawn(process.execPath, [`${root}/tests/forges/main.js`, type]);
    child.stderr.pipe(process.stderr);
    for await (const url of createInterface(child.stdout)) return new StandInForge(child, url);
    throw new Error("the stand-in forge did not start");
  }

  /** Calls a method of world/Actions.js. */
  async do<T>(command: string, values: object = {}): Promise<T> {
    const reply = await fetch(`${this.url}/_/${command}`, { method: "POST", body: JSON.stringify(values) });
    if (!reply.ok) throw new Error(`${command}: ${await reply.text()}`);
    return reply.json();
  }

  async stop() {
    this.child.stdin.end();
    await once(this.child, "exit");
  }
}
