import { useEffect } from "react";
import { Link, useLocation, useSearch } from "wouter";
import { signInAddress, useUser } from "../session/session";
import { Icon } from "../ui/Icon";
import logo from "./logo.svg";

export function TopBar({ isConnected, skip }: { isConnected: boolean; skip: () => void }) {
  const user = useUser();
  const [location] = useLocation();
  const search = useSearch();
  const current = (isCurrent: boolean) => (isCurrent ? "page" : undefined);
  useEffect(() => {
    document.addEventListener("keydown", goToSearch);
    return () => document.removeEventListener("keydown", goToSearch);
  }, []);

  return (
    <header className="top-bar">
      <button type="button" className="skip" onClick={skip}>
        Skip to content
      </button>
      <Link href="/" className="brand" aria-label="Mynah">
        <img src={logo} alt="" width={24} height={24} />
        <span>Mynah</span>
      </Link>
      {user && (
        <nav aria-label="Main">
          <Link href="/" aria-current={current(location === "/" || location.startsWith("/repos"))}>
            Repositories
          </Link>
          <Link href="/groups" aria-current={current(location.startsWith("/groups"))}>
            Groups
          </Link>
          {user.admin && (
            <Link href="/admin" aria-current={current(location.startsWith("/admin"))}>
              Admin
            </Link>
          )}
        </nav>
      )}
      <span className="connection" role="status">
        {!isConnected && <span className="badge toned is-blocked">Reconnecting…</span>}
      </span>
      {user && (
        <Link
          href="/user"
          className="me"
          aria-label={`Account of ${user.login}`}
          aria-current={current(location.startsWith("/user"))}
        >
          <Icon name="user" />
          <span>{user.login}</span>
        </Link>
      )}
      {user === null && location !== "/login" && (
        <Link href={signInAddress(location, search)} className="button">
          Sign in
        </Link>
      )}
    </header>
  );
}

function goToSearch(event: KeyboardEvent) {
  const isTyping = event.target instanceof Element && event.target.matches("input, textarea, select");
  const box = document.querySelector<HTMLElement>("main input[type=search]");
  if (event.key === "/" && !event.ctrlKey && !event.metaKey && !isTyping && box) {
    event.preventDefault();
    box.focus();
  }
}
