import { useState } from "react";
import { api, href } from "../api/client";
import { useChange, useGet } from "../api/queries";
import type { Schemas } from "../api/types";
import { DialogButton } from "../ui/Dialog";
import { Check, Input } from "../ui/Fields";
import { Snippet } from "../ui/Snippet";
import { Loaded, Problem } from "../ui/States";
import { useRepository } from "./context";

export function BadgeButton() {
  return (
    <DialogButton label="Badge" title="Badge">
      {() => <Badge />}
    </DialogButton>
  );
}

function Badge() {
  const { repository, may } = useRepository();
  const route = `/api/repos/${repository.id}/badge` as const;
  const badge = useGet(route);
  const isPublic = repository.effective_visibility === "public";
  const publish = useChange<boolean>((isWanted) => (isWanted ? api.put(route) : api.delete(route)));
  return (
    <div className="form">
      <Loaded result={badge}>
        {(info) => (
          <>
            {!isPublic && (
              <Check
                label="Publish the status"
                hint="Anybody who has these addresses sees it, and nothing else of the repository."
                checked={info.published}
                disabled={!may.admin}
                onChange={(event) => publish.mutate(event.target.checked)}
              />
            )}
            {!isPublic && !info.published && (
              <p className="notice is-blocked">
                This repository is {repository.effective_visibility}, so the badge shows only to users who are signed in
                and may read it. Publish the status to use the badge in a README.
              </p>
            )}
            <Problem error={publish.error} />
            <Snippets info={info} />
          </>
        )}
      </Loaded>
    </div>
  );
}

function Snippets({ info }: { info: Schemas["BadgeInfo"] }) {
  const { repository } = useRepository();
  const [branch, setBranch] = useState("");
  const image = new URL(info.svg_url);
  if (branch) image.searchParams.set("branch", branch);
  const page = info.svg_url.replace(/\/api\/badges\/.*/, `/repos/${repository.id}`);
  return (
    <>
      <Input
        label="Branch"
        list="branches"
        placeholder={repository.default_branch}
        value={branch}
        onChange={(event) => setBranch(event.target.value)}
      />
      <div>
        <img src={href(`/api/badges/${repository.id}/status.svg`) + image.search} alt="The badge" height={20} />
      </div>
      <Snippet label="Markdown" text={`[![Pipeline status](${image})](${page})`} />
      <Snippet
        label="HTML"
        text={`<a href="${page}"><img src="${image.href.replaceAll("&", "&amp;")}" alt="Pipeline status"></a>`}
      />
      <Snippet label="CCMenu feed" text={info.ccmenu_url} />
    </>
  );
}
