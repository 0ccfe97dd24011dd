import { lazy, type ReactNode, Suspense, useEffect, useRef } from "react";
import { Route, Switch, useLocation } from "wouter";
import { useLiveUpdates } from "../api/live";
import { HomePage } from "../home/HomePage";
import { RepositoryRoutes } from "../repositories/RepositoryRoutes";
import { SessionEnded } from "../session/SessionEnded";
import { SignInPage } from "../session/SignInPage";
import { SignInRedirect } from "../session/SignInRedirect";
import { useSession, useUser } from "../session/session";
import { NotFound } from "../ui/Page";
import { Loaded, Loading } from "../ui/States";
import { Boundary } from "./Boundary";
import { TopBar } from "./TopBar";

// Most links lead to pipelines, so those pages are in the first bundle. Other pages load lazily.
const GroupRoutes = lazy(() => import("../groups/GroupRoutes"));
const UserPage = lazy(() => import("../account/UserPage"));
const AdminPage = lazy(() => import("../admin/AdminPage"));

export function App() {
  const session = useSession();
  const isConnected = useLiveUpdates(session.data?.user.id);
  const main = useRef<HTMLElement>(null);
  const [location] = useLocation();

  useEffect(() => {
    // If the focused link is gone, this is a new page, so move the scroll position and the focus to the top.
    if (document.activeElement === document.body) {
      main.current?.focus({ preventScroll: true });
      window.scrollTo(0, 0);
    }
  }, [location]);

  return (
    <>
      <TopBar isConnected={isConnected} skip={() => main.current?.focus()} />
      <main ref={main} tabIndex={-1}>
        {session.data?.hasEnded && <SessionEnded login={session.data.user.login} />}
        <Boundary location={location}>
          <Suspense fallback={<Loading />}>
            <Loaded result={session}>{() => <Routes />}</Loaded>
          </Suspense>
        </Boundary>
      </main>
    </>
  );
}

function Routes() {
  return (
    <Switch>
      <Route path="/login">
        <SignInPage />
      </Route>
      <Route path={/^\/(repos\/?)?$/}>
        <ForUsers>
          <HomePage />
        </ForUsers>
      </Route>
      <Route path={/^\/repos\/(?<id>\d+)(\/|$)/}>{({ id }) => <RepositoryRoutes key={id} id={Number(id)} />}</Route>
      <Route path={/^\/groups(\/|$)/}>
        <GroupRoutes />
      </Route>
      <Route path={/^\/user(\/|$)/}>
        <ForUsers>
          <UserPage />
        </ForUsers>
      </Route>
      <Route path={/^\/admin(\/|$)/}>
        <ForUsers>
          <AdminPage />
        </ForUsers>
      </Route>
      <Route>
        <NotFound />
      </Route>
    </Switch>
  );
}

function ForUsers({ children }: { children: ReactNode }) {
  return useUser() ? children : <SignInRedirect />;
}
