import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export const roles = ["none", "read", "write", "admin"];
export const noCommit = "0".repeat(40);
export const gitEnvironment = { PATH: process.env.PATH, GIT_CONFIG_GLOBAL: "/dev/null", GIT_CONFIG_NOSYSTEM: "1" };

/** Ends a request with a status. Each dialect words the body in its own way. */
export class Refusal extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/** What every forge has: users, organisations, and repositories with real git data. */
export class World {
  url = "";
  folder = mkdtempSync(join(tmpdir(), "stand-in-forge-"));
  /** Users and organisations. An organisation has `members`, and may have a `parent`. */
  owners = [];
  repositories = [];
  /** OAuth grants, each with the one access token and the one refresh token that work now. */
  grants = [];
  deliveries = [];
  /** What the client did against the forge's description, or the stand-in itself did. A test fails on any. */
  faults = [];
  /** How the API and git fail for now; null if they work. */
  trouble = null;
  counts = { refreshes: 0, refusedStatuses: 0 };
  tokensExpire = true;
  #lastId = 100;

  nextId = () => ++this.#lastId;
  pathOf = (owner) => (owner.parent ? `${this.pathOf(owner.parent)}/${owner.name}` : owner.name);
  nameOf = (repository) => `${this.pathOf(repository.owner)}/${repository.name}`;
  pageOf = (repository) => `${this.url}/${this.nameOf(repository)}`;
  owner = (path) => this.owners.find((owner) => this.pathOf(owner) === path);
  repository = (name) => this.repositories.find((one) => this.nameOf(one).toLowerCase() === name.toLowerCase());
  organisationsOf = (user) => this.owners.filter((owner) => owner.members?.has(user));
  repositoriesOf = (user) => this.repositories.filter((one) => this.roleOf(user, one) !== "none");

  owns(user, owner) {
    return !!owner && (owner === user || owner.members?.get(user) === "owner" || this.owns(user, owner.parent));
  }

  roleOf(user, repository) {
    return this.owns(user, repository.owner) ? "admin" : (repository.roles.get(user) ?? "none");
  }

  may(user, repository, role) {
    const has = roles.indexOf(this.roleOf(user, repository)) >= roles.indexOf(role);
    return has || (role === "read" && !repository.isPrivate);
  }

  /** What is hidden is not found. */
  reach(user, repository, role, denial = 403) {
    if (!repository || !this.may(user, repository, "read")) throw new Refusal(404, "Not Found");
    if (!this.may(user, repository, role)) throw new Refusal(denial, denial === 404 ? "Not Found" : "Forbidden");
    return repository;
  }

  userOf(token) {
    return this.grants.find((grant) => token && grant.access === token)?.user;
  }

  gitFolder = (repository) => join(this.folder, `${repository.id}.git`);

  git(repository, words, input) {
    const env = { ...gitEnvironment, GIT_DIR: this.gitFolder(repository) };
    const identity = ["-c", "user.name=Forge", "-c", "user.email=forge@example.com"];
    return execFileSync("git", [...identity, ...words], { env, input, encoding: "utf8" }).trim();
  }

  tip(repository, ref) {
    return this.git(repository, ["for-each-ref", "--format=%(objectname)", ref]) || noCommit;
  }

  /** Adds a commit to a ref. A new ref starts from the default branch. */
  commit(repository, ref, { files = {}, author = "Somebody", message = `Change ${this.nextId()}`, from }) {
    const data = (text) => `data ${Buffer.byteLength(text)}\n${text}\n`;
    const before = this.tip(repository, ref);
    const parent = from ?? (before === noCommit ? this.tip(repository, "refs/heads/main") : before);
    const stream = [
      `commit ${ref}\nmark :1\ncommitter ${author} <${author}@example.com> 1700000000 +0000\n${data(message)}`,
      parent === noCommit ? "" : `from ${parent}\n`,
      ...Object.entries(files).map(([path, text]) =>
        text.commit ? `M 160000 ${text.commit} ${path}\n` : `M 100644 inline ${path}\n${data(text)}`,
      ),
      "\nget-mark :1\n",
    ];
    const after = this.git(repository, ["fast-import", "--quiet", "--force"], stream.join(""));
    repository.commits.add(after);
    return { ref, before, after, commit: after, message, author };
  }

  remove() {
    rmSync(this.folder, { recursive: true, force: true });
  }
}
