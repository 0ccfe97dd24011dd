import { lazy } from "react";
import { Route, Switch } from "wouter";
import { hasStatus, useGet } from "../api/queries";
import { PipelinePage } from "../pipelines/PipelinePage";
import { SignInRedirect } from "../session/SignInRedirect";
import { useUser } from "../session/session";
import { NotFound } from "../ui/Page";
import { Loaded } from "../ui/States";
import { RepositoryContext } from "./context";
import { RepositoryPage } from "./RepositoryPage";

const RepositorySettings = lazy(() => import("./settings/RepositorySettings"));

export function RepositoryRoutes({ id }: { id: number }) {
  const details = useGet(`/api/repos/${id}`);
  const permissions = useGet(`/api/repos/${id}/permissions`);
  const user = useUser();
  if (!user && hasStatus(details.error, 401) && !details.isFetching) return <SignInRedirect />;

  return (
    <Loaded result={details}>
      {(repository) => (
        <Loaded result={permissions}>
          {(may) => (
            <RepositoryContext value={{ repository, may }}>
              <Pages />
            </RepositoryContext>
          )}
        </Loaded>
      )}
    </Loaded>
  );
}

function Pages() {
  return (
    <Switch>
      <Route path="/repos/:id">
        <RepositoryPage />
      </Route>
      <Route path="/repos/:id/settings/:section?">
        <RepositorySettings />
      </Route>
      <Route path="/repos/:id/pipeline/:number/:part?">
        {({ number, part }) => <PipelinePage key={number} number={Number(number)} part={part ?? ""} />}
      </Route>
      <Route>
        <NotFound />
      </Route>
    </Switch>
  );
}
