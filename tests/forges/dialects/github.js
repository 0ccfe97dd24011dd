// GitHub Enterprise Server. Requests and replies are held to @octokit/openapi. Hooks are the real ones of
// @octokit/webhooks-examples, with this world's facts put in.

import { createHmac, randomUUID } from "node:crypto";
import { createRequire } from "node:module";
import { gitHubDescription } from "../descriptions/openapi.js";
import { paged } from "../world/serve.js";
import { noCommit, Refusal } from "../world/World.js";

const examples = createRequire(import.meta.url)("@octokit/webhooks-examples");

/** A real payload with other values. A fact that it has no member for is an error. */
function recorded(name, isWanted, facts) {
  function lay(base, over, place) {
    if (!base || !over || typeof over !== "object" || Array.isArray(over)) return over;
    const entries = Object.entries(over).map(([key, value]) => {
      if (!(key in base)) throw new Error(`the real payload has no ${place}.${key}`);
      return [key, lay(base[key], value, `${place}.${key}`)];
    });
    return { ...base, ...Object.fromEntries(entries) };
  }

  return [name, lay(examples.find((event) => event.name === name).examples.find(isWanted), facts, name)];
}

export function dialectOf(world) {
  const account = (owner) => ({ id: owner.id, login: owner.name, avatar_url: `${world.url}/avatars/${owner.id}` });
  const project = (repository) => ({
    id: repository.id,
    name: repository.name,
    full_name: world.nameOf(repository),
    owner: account(repository.owner),
    private: repository.isPrivate,
    html_url: world.pageOf(repository),
    clone_url: `${world.pageOf(repository)}.git`,
    ssh_url: `git@127.0.0.1:${world.nameOf(repository)}.git`,
    default_branch: "main",
  });
  const seenBy = (user) => (repository) => {
    const [admin, push, pull] = ["admin", "write", "read"].map((role) => world.may(user, repository, role));
    return { ...project(repository), permissions: { admin, push, pull } };
  };
  const list = (items, request) => paged(items, request, "per_page", 30, 100);
  const hookOf = ({ id, url, events }) => ({ id, events, config: { url, content_type: "json", secret: "********" } });

  /** An old name is redirected to the repository's id. */
  const named = (role, handle) => (request) => {
    const name = `${request.params.owner}/${request.params.repo}`;
    const moved = !world.repository(name) && world.repositories.find((one) => one.oldNames.includes(name));
    if (moved) {
      const location = `${world.url}/api/v3/repositories/${moved.id}`;
      return {
        status: request.body ? 307 : 301,
        headers: { Location: location },
        json: { message: "Moved Permanently" },
      };
    }

    return handle(world.reach(request.user, world.repository(name), role, 404), request);
  };

  const routes = {
    "GET /user": ({ user }) => ({ json: { ...account(user), user_view_type: "private", email: null } }),
    "GET /user/memberships/orgs": (request) => {
      const role = (org) => (world.owns(request.user, org) ? "admin" : "member");
      const membership = (org) => ({ state: "active", role: role(org), organization: account(org) });
      return list(world.organisationsOf(request.user).map(membership), request);
    },
    "GET /user/repos": (request) => list(world.repositoriesOf(request.user).map(seenBy(request.user)), request),
    "GET /repositories/{id}": ({ user, params }) => {
      const repository = world.repositories.find((one) => `${one.id}` === params.id);
      return { json: seenBy(user)(world.reach(user, repository, "read")) };
    },
    "GET /repos/{owner}/{repo}/pulls": named("read", (repository, request) => {
      const open = repository.pulls.filter((pull) => pull.isOpen).reverse();
      return list(
        open.map(({ number, title }) => ({ number, title })),
        request,
      );
    }),
    "GET /repos/{owner}/{repo}/hooks": named("admin", ({ hooks }, request) => list(hooks.map(hookOf), request)),
    "POST /repos/{owner}/{repo}/hooks": named("admin", ({ hooks }, { body }) => {
      if (hooks.some((hook) => hook.url === body.config.url)) throw new Refusal(422, "Hook already exists");
      if (body.config.content_type !== "json") throw new Error("its hooks would be forms");
      for (const name of body.events) if (!examples.some((event) => event.name === name)) throw new Error(name);
      hooks.push({ id: world.nextId(), url: body.config.url, secret: body.config.secret, events: body.events });
      return { status: 201, json: hookOf(hooks.at(-1)) };
    }),
    "DELETE /repos/{owner}/{repo}/hooks/{hook_id}": named("admin", (repository, { params }) => {
      repository.hooks = repository.hooks.filter((hook) => `${hook.id}` !== params.hook_id);
      return { status: 204 };
    }),
    "POST /repos/{owner}/{repo}/statuses/{sha}": named("write", (repository, { params: { sha }, body }) => {
      if (!repository.commits.has(sha)) throw new Refusal(422, `No commit found for SHA: ${sha}`);
      const isTooLong = body.description.length > 140 || body.context.length > 255;
      if (isTooLong || /[\u{10000}-\u{10ffff}]/u.test(body.context + body.description)) {
        throw new Refusal(422, "Validation Failed");
      }

      const { state, context, description, target_url: url } = body;
      repository.statuses.push({ sha, state, context, description, url });
      return { status: 201, json: { id: world.nextId(), ...body } };
    }),
    "POST /repos/{owner}/{repo}/deployments/{deployment_id}/statuses": named("write", (repository, request) => {
      const deployment = repository.deployments.find((one) => `${one.id}` === request.params.deployment_id);
      deployment.states.push(request.body.state);
      return { status: 201, json: { id: world.nextId(), ...request.body } };
    }),
  };

  const common = (repository, by) => ({ repository: project(repository), sender: account(by) });
  const withAction = (action) => (example) => example.action === action;
  const pullActions = { pushed: "synchronize", labelled: "labeled", merged: "closed" };
  const events = {
    push(repository, by, { ref, before, after, commit, message, author }) {
      const deleted = after === noCommit;
      const head = {
        id: commit,
        message,
        url: `${world.pageOf(repository)}/commit/${commit}`,
        author: { name: author },
      };
      const facts = { ref, before, after, deleted, created: before === noCommit, commits: [] };
      const isLike = (example) => example.deleted === deleted && (deleted || example.head_commit);
      return [recorded("push", isLike, { ...common(repository, by), ...facts, head_commit: deleted ? null : head })];
    },
    pull(repository, by, { action: done, pull }) {
      const action = pullActions[done] ?? done;
      const request = {
        number: pull.number,
        title: pull.title,
        html_url: `${world.pageOf(repository)}/pull/${pull.number}`,
        state: pull.isOpen ? "open" : "closed",
        merged: pull.isMerged,
        user: account(pull.author),
        labels: pull.labels.map((name) => ({ name })),
        head: { ref: pull.branch, sha: pull.sha, repo: project(pull.head) },
        base: { ref: "main", repo: project(repository) },
      };
      const facts = { ...common(repository, by), action, number: pull.number, pull_request: request };
      return [recorded("pull_request", withAction(action === "edited" ? "opened" : action), facts)];
    },
    release(repository, by, { id, tag, title, isPrerelease }) {
      const html_url = `${world.pageOf(repository)}/releases/tag/${tag}`;
      const release = { id, html_url, tag_name: tag, name: title, draft: false, prerelease: !!isPrerelease };
      return ["created", "published", isPrerelease ? "prereleased" : "released"].map((action) =>
        recorded("release", withAction(action), { ...common(repository, by), release }),
      );
    },
    deployment: (repository, by, { id, ref, sha, environment }) => [
      recorded("deployment", withAction("created"), {
        ...common(repository, by),
        deployment: { id, ref, sha, environment },
      }),
    ],
    moved: (repository, by) => [recorded("repository", withAction("renamed"), common(repository, by))],
  };

  return {
    root: "/api/v3",
    routes,
    events,
    // GitHub redirects old names to the route by id, but does not describe it.
    description: gitHubDescription(Object.keys(routes), { "GET /repositories/{id}": "GET /repos/{owner}/{repo}" }),
    oauth: {
      authorize: "/login/oauth/authorize",
      token: "/login/oauth/access_token",
      scopes: ["repo", "read:org"],
      seconds: 28800,
      answersInForms: true,
      badClient: { json: { error: "incorrect_client_credentials" } },
      badCode: { json: { error: "bad_verification_code" } },
      badRefreshToken: { json: { error: "bad_refresh_token" } },
    },
    pullRef: (number) => `refs/pull/${number}/head`,
    refusal: ({ status, message }) => ({ message: status === 401 ? "Bad credentials" : message, status: `${status}` }),
    limited: (end) => ({
      status: 403,
      headers: { "X-RateLimit-Remaining": "0", "X-RateLimit-Reset": `${end}` },
      json: { message: "API rate limit exceeded" },
    }),
    hookHeaders: (name, body, secret) => ({
      "X-GitHub-Event": name,
      "X-GitHub-Delivery": randomUUID(),
      "X-Hub-Signature-256": `sha256=${createHmac("sha256", secret).update(body).digest("hex")}`,
    }),
    redeliveryHeaders: () => ({}),
  };
}
