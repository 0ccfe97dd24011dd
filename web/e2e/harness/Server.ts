import { type ChildProcess, execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import type { Pipeline, Repository } from "../../src/api/types.ts";

export const token = "admin-token-of-the-browser-tests";

const debugBuild = fileURLToPath(new URL("../../../artifacts/bin/Mynah.Cli/precompiled/mynah", import.meta.url));

/** A real `mynah server` with its own agent, on a free loopback port. */
export class Server {
  private constructor(
    private readonly child: ChildProcess,
    private readonly folder: string,
    readonly url: string,
  ) {}

  static start(...options: string[]): Promise<Server> {
    return Server.startWith({}, options);
  }

  static async startWith(variables: Record<string, string>, options: string[]): Promise<Server> {
    const folder = mkdtempSync(join(tmpdir(), "mynah-web-"));
    const command = ["server", "--data", join(folder, "data"), ...options];
    const env = {
      ...process.env,
      ...variables,
      MYNAH_ADMIN_TOKEN: token,
      MYNAH_LISTEN: "127.0.0.1:0",
      XDG_CACHE_HOME: join(folder, "cache"),
    };
    const child = spawn(process.env.MYNAH ?? debugBuild, command, { env });
    let log = "";
    child.stderr.on("data", (text) => {
      log += text;
    });
    for await (const line of createInterface(child.stdout)) {
      const url = /listening at (\S+?)\/?$/.exec(line)?.[1];
      if (url) return new Server(child, folder, url);
    }

    throw new Error(`the server did not start:\n${log}`);
  }

  async stop() {
    if (this.child.kill()) await once(this.child, "exit");
    rmSync(this.folder, { recursive: true, force: true });
  }

  /** As the administrator. */
  async call<T>(method: string, path: string, body?: object): Promise<T> {
    const headers = { Authorization: `Bearer ${token}`, "Content-Type": "application/json" };
    const reply = await fetch(this.url + path, { method, headers, body: JSON.stringify(body) });
    const text = await reply.text();
    if (!reply.ok) throw new Error(`${method} ${path}: ${reply.status} ${text}`);
    return text ? JSON.parse(text) : (undefined as T);
  }

  /** Commits files and pushes them. The answer is the repository's path, in the app and below /api. */
  async push(name: string, files: Record<string, string>, message = "Change"): Promise<string> {
    const cwd = join(this.folder, "checkouts", name);
    for (const [path, text] of Object.entries(files)) {
      mkdirSync(dirname(join(cwd, path)), { recursive: true });
      writeFileSync(join(cwd, path), text);
    }

    const env = { ...process.env, GIT_CONFIG_GLOBAL: "/dev/null", GIT_CONFIG_NOSYSTEM: "1" };
    const git = (...words: string[]) =>
      promisify(execFile)("git", ["-c", "user.name=admin", "-c", "user.email=admin@example.com", ...words], {
        cwd,
        env,
      });
    await git("init", "--quiet");
    await git("add", ".");
    await git("commit", "--allow-empty", "--message", message);
    await git("push", `${this.url.replace("://", `://x:${token}@`)}/git/${name}.git`, "HEAD:refs/heads/main");
    return `/repos/${(await this.call<Repository>("GET", `/api/repos/lookup/${name}`)).id}`;
  }

  /** Waits until a pipeline can go no further by itself. */
  async settled(repository: string, number: number): Promise<Pipeline> {
    for (;;) {
      const pipeline = await this.call<Pipeline>("GET", `/api${repository}/pipelines/${number}`);
      if (pipeline.status !== "pending" && pipeline.status !== "running") return pipeline;
      await new Promise((resolve) => setTimeout(resolve, 100));
    }
  }
}
