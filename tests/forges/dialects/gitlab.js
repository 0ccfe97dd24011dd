// GitLab. No package holds its description, so the parameters below are written out from its API's documentation and
// lib/api, and the hooks from its documentation and lib/gitlab/data_builder.

import { randomUUID } from "node:crypto";
import { Description } from "../descriptions/Description.js";
import { paged } from "../world/serve.js";
import { noCommit, Refusal } from "../world/World.js";

const [text, number, short] = [{ type: "string" }, { type: "integer" }, { type: "string", maxLength: 255 }];
const [flag, paging] = [{ enum: ["true", "false"] }, { page: number, per_page: number }];
const level = { type: "integer", enum: [5, 10, 15, 20, 30, 40, 50] };
const object = (required, properties) => ({ type: "object", required, properties });
const hookEvents = {
  push_events: "Push Hook",
  tag_push_events: "Tag Push Hook",
  merge_requests_events: "Merge Request Hook",
  releases_events: "Release Hook",
  deployment_events: "Deployment Hook",
};
const parameters = {
  "GET /groups": { query: { ...paging, min_access_level: level } },
  "GET /groups/{id}": { query: { with_projects: flag } },
  "GET /projects": {
    query: {
      ...paging,
      min_access_level: level,
      simple: flag,
      order_by: { enum: ["id", "name", "path", "created_at", "updated_at", "last_activity_at"] },
      sort: { enum: ["asc", "desc"] },
    },
  },
  "GET /projects/{id}/merge_requests": { query: { ...paging, state: { enum: ["opened", "closed", "merged", "all"] } } },
  "GET /projects/{id}/hooks": { query: paging },
  "POST /projects/{id}/hooks": {
    body: object(["url"], {
      url: text,
      token: text,
      ...Object.fromEntries(Object.keys(hookEvents).map((name) => [name, { type: "boolean" }])),
    }),
  },
  "POST /projects/{id}/statuses/{sha}": {
    body: object(["state"], {
      state: { enum: ["pending", "running", "success", "failed", "canceled", "skipped"] },
      ...{ ref: short, name: short, context: short, target_url: short, description: short },
    }),
  },
  "PUT /projects/{id}/deployments/{deployment_id}": {
    body: object(["status"], { status: { enum: ["running", "success", "failed", "canceled"] } }),
  },
};

export function dialectOf(world) {
  const levels = { none: 0, read: 20, write: 30, admin: 40 };
  const levelIn = (repository, user) =>
    world.owns(user, repository.owner) ? 50 : levels[world.roleOf(user, repository)];
  const account = (user) => ({ id: user.id, username: user.name, name: `Name of ${user.name}`, avatar_url: null });

  // Namespaces are numbered apart from users.
  const namespace = (owner) => ({
    id: owner.id + 1,
    path: owner.name,
    full_path: world.pathOf(owner),
    parent_id: owner.parent ? owner.parent.id + 1 : null,
  });
  const brief = (repository) => ({
    id: repository.id,
    path: repository.name,
    path_with_namespace: world.nameOf(repository),
    default_branch: "main",
    web_url: world.pageOf(repository),
    http_url_to_repo: `${world.pageOf(repository)}.git`,
    ssh_url_to_repo: `git@127.0.0.1:${world.nameOf(repository)}.git`,
    namespace: { ...namespace(repository.owner), kind: repository.owner.members ? "group" : "user" },
  });
  const project = (repository) => ({
    ...brief(repository),
    visibility: repository.isPrivate ? "private" : "public",
    repository_access_level: "enabled",
    owner: repository.owner.members ? undefined : account(repository.owner),
  });
  const list = (items, request) => paged(items, request, "per_page", 20, 100);
  const inProject = (role, handle) => (request) => {
    const repository = world.repositories.find((one) => `${one.id}` === request.params.id);
    return handle(world.reach(request.user, repository, role), request);
  };

  const routes = {
    "GET /user": ({ user }) => ({ json: { ...account(user), email: `${user.name}@example.com` } }),
    "GET /groups": (request) => {
      const { user, query } = request;
      const levelOf = (group) => (world.owns(user, group) ? 50 : group.members.has(user) ? 10 : 0);
      const groups = world.owners.filter((owner) => owner.members && levelOf(owner) >= query.min_access_level);
      return list(groups.map(namespace), request);
    },
    "GET /groups/{id}": ({ params }) => ({
      json: namespace(world.owners.find((one) => `${one.id + 1}` === params.id)),
    }),
    "GET /projects": (request) => {
      const { user, query } = request;
      const all = world.repositories.filter((one) => levelIn(one, user) >= query.min_access_level);
      return list(all.map(query.simple === "true" ? brief : project), request);
    },
    "GET /projects/{id}": inProject("read", (repository) => ({ json: project(repository) })),
    "GET /projects/{id}/members/all/{user_id}": inProject("read", (repository, { params }) => {
      const member = world.owners.find((one) => `${one.id}` === params.user_id);
      if (!levelIn(repository, member)) throw new Refusal(404, "Not found");
      return { json: { ...account(member), access_level: levelIn(repository, member) } };
    }),
    "GET /projects/{id}/merge_requests": inProject("read", ({ pulls }, request) => {
      const open = pulls.filter((pull) => pull.isOpen).map(({ id, number, title }) => ({ id, iid: number, title }));
      return list(open.reverse(), request);
    }),
    "GET /projects/{id}/hooks": inProject("admin", ({ hooks }, request) => {
      const shown = hooks.map(({ id, url }) => ({ id, url }));
      return list(shown, request);
    }),
    "POST /projects/{id}/hooks": inProject("admin", ({ hooks }, { body }) => {
      const events = Object.entries(hookEvents).flatMap(([option, name]) => (body[option] ? name : []));
      hooks.push({ id: world.nextId(), url: body.url, secret: body.token, events });
      return { status: 201, json: { id: hooks.at(-1).id, url: body.url } };
    }),
    "DELETE /projects/{id}/hooks/{hook_id}": inProject("admin", (repository, { params }) => {
      repository.hooks = repository.hooks.filter((hook) => `${hook.id}` !== params.hook_id);
      return { status: 204 };
    }),
    "POST /projects/{id}/statuses/{sha}": inProject("write", (repository, { params: { sha }, body }) => {
      if (!repository.commits.has(sha)) throw new Refusal(404, "Commit Not Found");
      const { ref, name: context, state, description, target_url: url } = body;
      if (!ref && !world.git(repository, ["branch", "--contains", sha])) throw new Refusal(404, "References Not Found");

      // A status that has not ended is a state machine.
      const last = repository.statuses.findLast((one) => one.sha === sha && one.ref === ref && one.context === context);
      if (
        (state === "pending" && last?.state === "pending") ||
        (/pending|running/.test(state) && last?.state === "running")
      ) {
        const message = `Cannot transition status via :${state === "pending" ? "enqueue" : "run"} from :${last.state}`;
        return { status: 400, json: { message } };
      }

      repository.statuses.push({ sha, ref, state, context, description, url });
      return { status: 201, json: { id: world.nextId(), sha, ref, status: state, name: context } };
    }),
    "PUT /projects/{id}/deployments/{deployment_id}": inProject("write", ({ deployments }, { params, body }) => {
      deployments.find((one) => `${one.id}` === params.deployment_id).states.push(body.status);
      return { json: { id: Number(params.deployment_id), status: body.status } };
    }),
  };

  const hooked = (repository) => ({
    id: repository.id,
    name: repository.name,
    web_url: world.pageOf(repository),
    git_http_url: `${world.pageOf(repository)}.git`,
    namespace: repository.owner.name,
    visibility_level: repository.isPrivate ? 0 : 20,
    path_with_namespace: world.nameOf(repository),
    default_branch: "main",
  });
  const labelsOf = (pull) => pull.labels.map((title) => ({ title, type: "ProjectLabel" }));
  const events = {
    push(repository, by, { ref, before, after, commit }) {
      const kind = ref.startsWith("refs/tags/") ? "tag_push" : "push";
      const pusher = { user_id: by.id, user_name: `Name of ${by.name}`, user_username: by.name, user_avatar: null };
      const push = { ref, before, after, checkout_sha: after === noCommit ? null : commit, commits: [] };
      const payload = { object_kind: kind, ...pusher, ...push, project_id: repository.id, project: hooked(repository) };
      return [[hookEvents[`${kind}_events`], payload]];
    },
    pull(repository, by, { action, pull, before }) {
      const attributes = {
        id: pull.id,
        iid: pull.number,
        action: { opened: "open", closed: "close", merged: "merge" }[action] ?? "update",
        state: pull.isMerged ? "merged" : pull.isOpen ? "opened" : "closed",
        oldrev: action === "pushed" ? before.sha : undefined,
        title: pull.title,
        url: `${world.pageOf(repository)}/-/merge_requests/${pull.number}`,
        author_id: pull.author.id,
        draft: false,
        milestone_id: null,
        source_branch: pull.branch,
        source_project_id: pull.head.id,
        source: hooked(pull.head),
        target_branch: "main",
        target_project_id: repository.id,
        target: hooked(repository),
        last_commit: { id: pull.sha },
      };
      const changes = {
        title: action === "edited" ? { previous: before.title, current: pull.title } : undefined,
        labels: action === "labelled" ? { previous: labelsOf(before), current: labelsOf(pull) } : undefined,
      };
      const about = { object_kind: "merge_request", user: account(by), project: hooked(repository) };
      return [["Merge Request Hook", { ...about, object_attributes: attributes, labels: labelsOf(pull), changes }]];
    },
    release(repository, _, { id, tag, title, sha }) {
      const url = `${world.pageOf(repository)}/-/releases/${tag}`;
      const release = { object_kind: "release", id, tag, name: title, url, project: hooked(repository) };
      return ["create", "update"].map((action) => ["Release Hook", { ...release, action, commit: { id: sha } }]);
    },
    deployment(repository, by, { id, ref, sha, environment }) {
      const about = { object_kind: "deployment", user: account(by), project: hooked(repository), environment, ref };
      const commit = { short_sha: sha.slice(0, 8), commit_url: `${world.pageOf(repository)}/-/commit/${sha}` };
      return [["Deployment Hook", { ...about, ...commit, status: "running", deployment_id: id, deployable_id: null }]];
    },
  };

  const invalidGrant = { status: 400, json: { error: "invalid_grant" } };
  return {
    root: "/api/v4",
    routes,
    events,
    description: new Description({}, (route) => ({ query: {}, reply: {}, ...parameters[route] })),
    oauth: {
      authorize: "/oauth/authorize",
      token: "/oauth/token",
      scopes: ["api"],
      seconds: 7200,
      badClient: { status: 401, json: { error: "invalid_client" } },
      badCode: invalidGrant,
      badRefreshToken: invalidGrant,
    },
    gitLogin: "oauth2",
    pullRef: (iid) => `refs/merge-requests/${iid}/head`,
    refusal: ({ status, message }) => ({ message: `${status} ${message}` }),
    limited: (end) => ({
      status: 429,
      headers: {
        "RateLimit-Remaining": "0",
        "RateLimit-Reset": `${end}`,
        "Retry-After": `${Math.ceil(end - Date.now() / 1000)}`,
      },
      text: "Retry later",
    }),
    hookHeaders: (name, _, secret) => ({
      "X-Gitlab-Event": name,
      "X-Gitlab-Token": secret,
      "X-Gitlab-Webhook-UUID": randomUUID(),
      "Idempotency-Key": randomUUID(),
    }),
    redeliveryHeaders: () => ({ "X-Gitlab-Webhook-UUID": randomUUID() }),
  };
}
