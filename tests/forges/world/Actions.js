import { noCommit } from "./World.js";

/** What the people on a forge do, and what befalls it. Each waits until the hooks that it causes are answered. */
export class Actions {
  #world;
  #dialect;

  constructor(world, dialect) {
    this.#world = world;
    this.#dialect = dialect;
  }

  users({ logins }) {
    for (const name of logins) this.#world.owners.push({ id: this.#world.nextId(), name });
  }

  /** `members` has "owner" or "member" by login, or null for one who leaves. */
  org({ path, members }) {
    const world = this.#world;
    if (!world.owner(path)) {
      const names = path.split("/");
      const name = names.pop();
      world.owners.push({ id: world.nextId(), name, parent: world.owner(names.join("/")), members: new Map() });
    }

    for (const [login, role] of Object.entries(members)) {
      if (role) world.owner(path).members.set(world.owner(login), role);
      else world.owner(path).members.delete(world.owner(login));
    }
  }

  renameOwner({ path, to }) {
    this.#world.owner(path).name = to;
  }

  /** Without `files` it has no git data, which is enough to fill a list. */
  create({ names, isPrivate = true, files }) {
    const world = this.#world;
    for (const name of names) {
      const lists = { pulls: [], hooks: [], statuses: [], deployments: [], oldNames: [] };
      const repository = { id: world.nextId(), isPrivate, roles: new Map(), commits: new Set(), ...lists };
      world.repositories.push(Object.assign(repository, this.#place(name)));
      if (files) {
        world.git(repository, ["init", "--quiet", "--bare", "--template=", "--initial-branch=main"]);
        repository.first = world.commit(repository, "refs/heads/main", { files }).after;
      }
    }

    return { id: `${world.repositories.at(-1).id}`, sha: world.repositories.at(-1).first };
  }

  grant({ repo, login, role }) {
    this.#world.repository(repo).roles.set(this.#world.owner(login), role);
  }

  /** Renames or transfers it. */
  move({ repo, by, to }) {
    const repository = this.#world.repository(repo);
    repository.oldNames.push(repo);
    Object.assign(repository, this.#place(to));
    return this.#tell("moved", repository, by, {});
  }

  async push({ repo, by, branch = "main", ...change }) {
    const repository = this.#world.repository(repo);
    const push = this.#world.commit(repository, `refs/heads/${branch}`, change);
    await this.#tell("push", repository, by, push);
    return { sha: push.after };
  }

  deleteBranch({ repo, by, branch }) {
    const [repository, ref] = [this.#world.repository(repo), `refs/heads/${branch}`];
    const before = this.#world.tip(repository, ref);
    this.#world.git(repository, ["update-ref", "-d", ref]);
    return this.#tell("push", repository, by, { ref, before, after: noCommit });
  }

  /** An annotated one, so its ref holds no commit. */
  tag({ repo, by, name }) {
    const [world, ref] = [this.#world, `refs/tags/${name}`];
    const repository = world.repository(repo);
    world.git(repository, ["tag", "--annotate", "--message", name, name, "main"]);
    const [after, commit] = [world.tip(repository, ref), world.tip(repository, "refs/heads/main")];
    return this.#tell("push", repository, by, { ref, before: noCommit, after, commit, message: name, author: by });
  }

  release({ repo, by, ...release }) {
    const repository = this.#world.repository(repo);
    const sha = this.#world.git(repository, ["rev-parse", `refs/tags/${release.tag}^{commit}`]);
    return this.#tell("release", repository, by, { id: this.#world.nextId(), sha, ...release });
  }

  deploy({ repo, by, environment, ref = "main", sha }) {
    const repository = this.#world.repository(repo);
    const commit = sha ?? this.#world.tip(repository, `refs/heads/${ref}`);
    const deployment = { id: this.#world.nextId(), ref, sha: commit, environment, states: [] };
    repository.deployments.push(deployment);
    return this.#tell("deployment", repository, by, deployment);
  }

  /** `source` is "branch", "fork" or, on Gitea and Forgejo, "agit". */
  openPull({ repo, by, source, branch, title, ...change }) {
    const world = this.#world;
    const repository = world.repository(repo);
    const author = world.owner(by);
    const head = source === "fork" ? { ...repository, id: world.nextId(), owner: author } : repository;
    const number = repository.pulls.length + 1;
    repository.pulls.push({
      id: world.nextId(),
      number,
      author,
      head,
      source,
      branch,
      title,
      labels: [],
      isOpen: true,
    });
    return this.changePull({ repo, by, number, action: "opened", ...change });
  }

  /** `action` is opened, pushed, edited, labelled, closed or merged. */
  async changePull({ repo, by, number, action, title, label, ...change }) {
    const world = this.#world;
    const repository = world.repository(repo);
    const pull = repository.pulls[number - 1];
    const before = { ...pull };
    if (action === "opened" || action === "pushed") {
      pull.sha = world.commit(repository, this.#dialect.pullRef(number), change).after;
      if (pull.source === "branch") world.git(repository, ["update-ref", `refs/heads/${pull.branch}`, pull.sha]);
    }

    pull.title = title ?? pull.title;
    pull.labels = label ? [...pull.labels, label] : pull.labels;
    pull.isMerged = action === "merged";
    pull.isOpen = action !== "closed" && !pull.isMerged;
    await this.#tell("pull", repository, by, { action, pull, before });
    return { number, sha: pull.sha };
  }

  /** As the button in the forge's list of deliveries does, for the last. */
  redeliver() {
    const last = this.#world.deliveries.at(-1);
    return this.#deliver({ ...last, headers: { ...last.headers, ...this.#dialect.redeliveryHeaders() } });
  }

  /** Sends the last hook again, about another commit, as somebody would who lacks its secret. */
  counterfeit({ sha, secret }) {
    const { hook, name, body, commit } = this.#world.deliveries.findLast((delivery) => delivery.commit);
    const changed = body.replaceAll(commit, sha);
    const headers = this.#dialect.hookHeaders(name, changed, secret ?? "");
    const unsigned = Object.entries(headers).filter(([header]) => !/signature|token/i.test(header));
    return post(hook.url, secret ? headers : Object.fromEntries(unsigned), changed);
  }

  /** The user withdraws the application's authorisation. */
  revoke({ login }) {
    this.#world.grants = this.#world.grants.filter((grant) => grant.user.name !== login);
  }

  /** All access tokens end before their time. Refresh tokens still work. */
  expire() {
    for (const grant of this.#world.grants) grant.access = null;
  }

  lastingTokens() {
    this.#world.tokensExpire = false;
  }

  /** `kind` is "down" for all, "statuses" for those alone, "limited" for a rate limit of some seconds, or null. */
  trouble({ kind, seconds = 0 }) {
    this.#world.trouble = kind ? { kind, seconds } : null;
    this.#world.counts.refusedStatuses = 0;
  }

  /** Another CI system has a hook on the repository, and a user's tokens. */
  formerCi({ repo, login, url }) {
    const [world, tokens] = [this.#world, { access: `access-of-${login}`, refresh: `refresh-of-${login}` }];
    world.repository(repo).hooks.push({ id: world.nextId(), url, secret: "theirs", events: [] });
    world.grants.push({ user: world.owner(login), ...tokens });
    return tokens;
  }

  removeHooks({ repo }) {
    this.#world.repository(repo).hooks = [];
  }

  look({ repo }) {
    const { faults, counts, deliveries, grants } = this.#world;
    const { hooks, statuses, deployments } = (repo && this.#world.repository(repo)) ?? {};
    const tokens = grants.flatMap((grant) => [grant.access, grant.refresh]).filter(Boolean);
    return { faults, ...counts, answers: deliveries.map((one) => one.answer), tokens, hooks, statuses, deployments };
  }

  #place(fullName) {
    const names = fullName.split("/");
    return { name: names.pop(), owner: this.#world.owner(names.join("/")) };
  }

  async #tell(what, repository, by, facts) {
    let answer = null;
    for (const [name, payload] of this.#dialect.events[what]?.(repository, this.#world.owner(by), facts) ?? []) {
      for (const hook of repository.hooks.filter((one) => one.events.includes(name))) {
        const body = JSON.stringify(payload);
        const headers = this.#dialect.hookHeaders(name, body, hook.secret);
        answer = await this.#deliver({ hook, name, body, headers, commit: facts.commit });
      }
    }

    return answer;
  }

  async #deliver(delivery) {
    const answer = await post(delivery.hook.url, delivery.headers, delivery.body);
    this.#world.deliveries.push({ ...delivery, answer: answer.status });
    return answer;
  }
}

async function post(url, headers, body) {
  const all = { "Content-Type": "application/json", Connection: "close", ...headers };
  const reply = await fetch(url, { method: "POST", headers: all, body });
  return { status: reply.status, text: await reply.text() };
}
