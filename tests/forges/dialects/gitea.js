// Gitea and Forgejo. Requests, replies and the parts of hooks are held to the types of gitea-js and forgejo-js. What
// those do not tell is from the forges' source: modules/structs/hook.go, routers/api/v1/utils/hook.go,
// services/convert/pull.go and services/webhook.

import { createHmac, randomUUID } from "node:crypto";
import { typingsDescription } from "../descriptions/typings.js";
import { paged } from "../world/serve.js";
import { noCommit, Refusal } from "../world/World.js";

const pullEvents = ["pull_request", "pull_request_sync", "pull_request_label"];

export function dialectOf(world, type) {
  const description = typingsDescription(`${type}-js`);
  const brands = type === "forgejo" ? ["Forgejo", "Gitea"] : ["Gitea"];
  const account = (owner) => ({
    id: owner.id,
    login: owner.name,
    email: `${owner.name}@example.com`,
    avatar_url: `${world.url}/avatars/${owner.id}`,
    visibility: "public",
  });
  const project = (repository, user) => {
    const [admin, push, pull] = ["admin", "write", "read"].map((role) => world.may(user, repository, role));
    return {
      id: repository.id,
      name: repository.name,
      full_name: world.nameOf(repository),
      owner: account(repository.owner),
      private: repository.isPrivate,
      internal: false,
      html_url: world.pageOf(repository),
      clone_url: `${world.pageOf(repository)}.git`,
      ssh_url: `git@127.0.0.1:${world.nameOf(repository)}.git`,
      default_branch: "main",
      permissions: { admin, push, pull },
    };
  };
  const hookOf = ({ id, url, events }) => ({ id, type, events, active: true, config: { url, content_type: "json" } });

  /** As an installation that gives fewer than the usual 50 at a time. Not every list has links; all have a count. */
  function list(items, request) {
    const { json } = paged(items, request, "limit", 30, 40);
    return { json, headers: { "X-Total-Count": `${items.length}` } };
  }

  const named = (role, handle) => (request) => {
    const name = `${request.params.owner}/${request.params.repo}`;
    const moved = !world.repository(name) && world.repositories.find((one) => one.oldNames.includes(name));
    if (moved) {
      const location = request.url.pathname.replace(name, world.nameOf(moved));
      return { status: 307, headers: { Location: location }, text: `<a href="${location}">Temporary Redirect</a>.` };
    }

    return handle(world.reach(request.user, world.repository(name), role), request);
  };

  const routes = {
    "GET /user": ({ user }) => ({ json: account(user) }),
    "GET /user/orgs": (request) => {
      const orgs = world.organisationsOf(request.user).map(({ id, name }) => ({ id, name, username: name }));
      return list(orgs, request);
    },
    "GET /users/{username}/orgs/{org}/permissions": ({ params }) => ({
      json: { can_read: true, is_owner: world.owns(world.owner(params.username), world.owner(params.org)) },
    }),
    "GET /user/repos": (request) => {
      const all = world.repositoriesOf(request.user).map((one) => project(one, request.user));
      return list(all, request);
    },
    "GET /repositories/{id}": ({ user, params }) => {
      const repository = world.repositories.find((one) => `${one.id}` === params.id);
      return { json: project(world.reach(user, repository, "read"), user) };
    },
    "GET /repos/{owner}/{repo}/pulls": named("read", (repository, request) => {
      const open = repository.pulls.filter((pull) => pull.isOpen).map(({ number, title }) => ({ number, title }));
      return list(open.reverse(), request);
    }),
    "GET /repos/{owner}/{repo}/hooks": named("admin", ({ hooks }, request) => list(hooks.map(hookOf), request)),
    "POST /repos/{owner}/{repo}/hooks": named("admin", ({ hooks }, { body }) => {
      if (body.config.content_type !== "json" || !body.active) throw new Error("it would send no JSON");
      const events = body.events.flatMap((name) => (name === "pull_request" ? pullEvents : name));
      hooks.push({ id: world.nextId(), url: body.config.url, secret: body.config.secret, events });
      return { status: 201, json: hookOf(hooks.at(-1)) };
    }),
    "DELETE /repos/{owner}/{repo}/hooks/{id}": named("admin", (repository, { params }) => {
      repository.hooks = repository.hooks.filter((hook) => `${hook.id}` !== params.id);
      return { status: 204 };
    }),
    "POST /repos/{owner}/{repo}/statuses/{sha}": named("write", (repository, { params: { sha }, body }) => {
      if (!repository.commits.has(sha)) throw new Refusal(500, `object does not exist [id: ${sha}]`);
      const { state, context, description, target_url } = body;
      if (!["pending", "success", "error", "failure"].includes(state)) throw new Error(`the state ${state}`);
      repository.statuses.push({ sha, state, context, description, url: target_url });
      return { status: 201, json: { id: world.nextId(), status: state, context, description, target_url } };
    }),
  };

  const common = (repository, by) => ({
    repository: description.shape("Repository", project(repository, by)),
    sender: description.shape("User", account(by)),
  });
  const pullActions = {
    pushed: ["pull_request_sync", "synchronized"],
    labelled: ["pull_request_label", "label_updated"],
    merged: ["pull_request", "closed"],
  };
  const events = {
    push(repository, by, { ref, before, after, commit, message, author }) {
      const named = { ref: ref.split("/").slice(2).join("/"), ref_type: ref.includes("/tags/") ? "tag" : "branch" };
      if (after === noCommit) return [["delete", { ...named, pusher_type: "user", ...common(repository, by) }]];

      const url = `${world.pageOf(repository)}/commit/${commit}`;
      const head = description.shape("PayloadCommit", { id: commit, message, url, author: { username: author } });
      const push = { ref, before, after, commits: [], total_commits: 0, head_commit: head, pusher: account(by) };
      const created = before === noCommit ? [["create", { ...named, sha: after, ...common(repository, by) }]] : [];
      return [...created, ["push", { ...push, ...common(repository, by) }]];
    },
    pull(repository, by, { action: done, pull }) {
      const [name, action] = pullActions[done] ?? ["pull_request", done];
      const source = pull.source === "agit" ? { label: "", ref: `refs/pull/${pull.number}/head` } : {};
      const side = (of, branch) => ({ label: branch, ref: branch, repo_id: of.id, repo: project(of, by) });
      const request = description.shape("PullRequest", {
        id: pull.id,
        number: pull.number,
        title: pull.title,
        html_url: `${world.pageOf(repository)}/pulls/${pull.number}`,
        state: pull.isOpen ? "open" : "closed",
        merged: pull.isMerged,
        draft: false,
        user: account(pull.author),
        labels: pull.labels.map((label) => ({ name: label })),
        milestone: null,
        head: { ...side(pull.head, pull.branch), ...source, sha: pull.sha },
        base: side(repository, "main"),
      });
      return [[name, { action, number: pull.number, pull_request: request, review: null, ...common(repository, by) }]];
    },
    release(repository, by, { id, tag, title, isPrerelease }) {
      const html_url = `${world.pageOf(repository)}/releases/tag/${tag}`;
      const facts = { id, html_url, tag_name: tag, target_commitish: "main", name: title, draft: false };
      const release = description.shape("Release", { ...facts, prerelease: !!isPrerelease });
      return ["published", "updated"].map((action) => ["release", { action, release, ...common(repository, by) }]);
    },
  };

  const branded = (suffix, value) => Object.fromEntries(brands.map((brand) => [`X-${brand}-${suffix}`, value]));
  const unauthorized = (why) => ({ status: 400, json: { error: "unauthorized_client", error_description: why } });
  return {
    root: "/api/v1",
    routes,
    events,
    description,
    oauth: {
      authorize: "/login/oauth/authorize",
      token: "/login/oauth/access_token",
      scopes: [],
      seconds: 3600,
      badClient: unauthorized("invalid client secret"),
      badCode: unauthorized("client is not authorized"),
      badRefreshToken: unauthorized("token was already used"),
    },
    pullRef: (number) => `refs/pull/${number}/head`,
    refusal: ({ message }) => ({ message, url: `${world.url}/api/swagger` }),
    // It has no limit of its own. This is a proxy's.
    limited: (end) => ({
      status: 429,
      headers: { "Retry-After": `${Math.ceil(end - Date.now() / 1000)}` },
      text: "Too Many Requests",
    }),
    hookHeaders: (name, body, secret) => ({
      ...branded("Event", pullEvents.includes(name) ? "pull_request" : name),
      ...branded("Event-Type", name),
      ...branded("Delivery", randomUUID()),
      ...branded("Signature", createHmac("sha256", secret).update(body).digest("hex")),
    }),
    // A replay is a new task with the old body.
    redeliveryHeaders: () => branded("Delivery", randomUUID()),
  };
}
