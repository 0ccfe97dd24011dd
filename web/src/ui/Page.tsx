import { type ReactNode, useEffect } from "react";
import { Link, useLocation } from "wouter";
import { Empty } from "./States";

export function useTitle(title: string) {
  useEffect(() => {
    document.title = `${title} · Mynah`;
  }, [title]);
}

export interface Crumb {
  name: string;
  to: string;
}

interface HeaderProps {
  title: string;
  crumbs?: Crumb[];
  badges?: ReactNode;
  children?: ReactNode;
}

export function PageHeader({ title, crumbs = [], badges, children }: HeaderProps) {
  useTitle([...crumbs.map((crumb) => crumb.name), title].join(" / "));
  return (
    <div className="page-header">
      <div className="page-name">
        {crumbs.map((crumb) => (
          <span key={crumb.to} className="crumb">
            <Link href={crumb.to}>{crumb.name}</Link>
          </span>
        ))}
        <h1>{title}</h1>
        {badges}
      </div>
      <div className="actions">{children}</div>
    </div>
  );
}

interface CardProps {
  title: string;
  about?: ReactNode;
  actions?: ReactNode;
  children?: ReactNode;
}

export function Card({ title, about, actions, children }: CardProps) {
  return (
    <section className="card">
      <div className="card-header">
        <div>
          <h2>{title}</h2>
          {about && <p className="muted">{about}</p>}
        </div>
        {actions && <div className="actions">{actions}</div>}
      </div>
      {children}
    </section>
  );
}

export function NotFound() {
  useTitle("Not found");
  return (
    <Empty title="There is no such page">
      <h1 className="unseen">Not found</h1>
      <Link href="/">Go to the repositories</Link>
    </Empty>
  );
}

export interface Section {
  /** The last segment of the section's URL; empty for the first section. */
  path: string;
  name: string;
  content: ReactNode;
  count?: number;
}

interface SectionsProps {
  base: string;
  label: string;
  look: "tabs" | "side";
  sections: (Section | false)[];
  /** The current section, if the URL does not name it. */
  current?: string;
}

/** Parts of a page, each with an address of its own. */
export function Sections({ base, label, look, current, ...props }: SectionsProps) {
  const [location] = useLocation();
  const sections = props.sections.filter((section) => section !== false);
  const wanted = current ?? location.slice(base.length + 1);
  const shown = wanted === "" ? sections[0] : sections.find((section) => section.path === wanted);
  return (
    <div className={`sections ${look}`}>
      <nav aria-label={label}>
        {sections.map((section) => (
          <Link
            key={section.path}
            href={section.path ? `${base}/${section.path}` : base}
            aria-current={section === shown ? "page" : undefined}
          >
            {section.name}
            {!!section.count && <span className="count">{section.count.toLocaleString("en")}</span>}
          </Link>
        ))}
      </nav>
      <div className="stack" key={shown?.path}>
        {shown?.content ?? <Empty title="There is no such section, or it is not open to you" />}
      </div>
    </div>
  );
}
