import { useState } from "react";
import { Link, useLocation } from "wouter";
import { api } from "../api/client";
import { useChange, useGet } from "../api/queries";
import type { Repository } from "../api/types";
import { capital } from "../text/words";
import { DialogButton } from "../ui/Dialog";
import { Sliced } from "../ui/Paged";
import { SearchBox } from "../ui/SearchBox";
import { Empty, Loaded, Problem } from "../ui/States";
import { Table } from "../ui/Table";
import { authorizeAddress, type Forge, useForges } from "./forges";

/** A button for each forge on which the user has an account. */
export function AddFromForge() {
  const accounts = useGet("/api/user/forges").data ?? [];
  return useForges().map((forge) => {
    const account = accounts.find((each) => each.forge_id === forge.id);
    const label = `Add from ${forge.name}`;
    return (
      account && (
        <DialogButton key={forge.id} label={label} title={label} icon="plus" look="primary">
          {() =>
            account.connected ? (
              <Candidates forge={forge} />
            ) : (
              <Empty title={`${forge.name} no longer lets this server in`}>
                <a href={authorizeAddress(forge, "", true)}>Connect it again</a>
              </Empty>
            )
          }
        </DialogButton>
      )
    );
  });
}

function Candidates({ forge }: { forge: Forge }) {
  const [, navigate] = useLocation();
  const [search, setSearch] = useState("");
  // Avoid refetching, because each request reads all pages of the forge's list.
  const result = useGet("/api/user/repos", { all: true, forge_id: forge.id }, { refetchOnWindowFocus: false });
  const activate = useChange(async ({ forge_remote_id }: Repository) => {
    const added = await api.post("/api/repos", undefined, { forge_id: forge.id, forge_remote_id });
    navigate(`/repos/${added.id}`);
  });
  const isShown = (one: Repository) =>
    one.forge_id === forge.id && one.full_name.toLowerCase().includes(search.toLowerCase());
  const empty = <Empty title="No repositories">Those that you administer on the forge are listed here.</Empty>;
  return (
    <>
      <div className="form">
        <SearchBox label="Search your repositories" value={search} onChange={setSearch} />
        <Problem error={activate.error} />
      </div>
      <Loaded result={result}>
        {(all) => (
          <Sliced items={all.filter(isShown)} empty={empty}>
            {(items) => (
              <Table
                items={items}
                keyOf={(one) => one.forge_remote_id}
                columns={{
                  Repository: (one) => <strong>{one.full_name}</strong>,
                  Visibility: (one) => capital(one.visibility),
                }}
                actions={(one) =>
                  one.active ? (
                    <Link href={`/repos/${one.id}`} className="button quiet" aria-label={`Open ${one.full_name}`}>
                      Open
                    </Link>
                  ) : (
                    <button
                      type="button"
                      aria-label={`Switch on ${one.full_name}`}
                      disabled={activate.isPending}
                      onClick={() => activate.mutate(one)}
                    >
                      Switch on
                    </button>
                  )
                }
              />
            )}
          </Sliced>
        )}
      </Loaded>
    </>
  );
}
