import { type ReactNode, useState } from "react";
import { type Pages, pageSize } from "../api/queries";
import { Empty, Loaded } from "./States";

function Pager({ page, hasMore, turnTo }: { page: number; hasMore: boolean; turnTo: (page: number) => void }) {
  if (page === 1 && !hasMore) return null;
  return (
    <div className="pager">
      <span className="muted">Page {page}</span>
      <button type="button" disabled={page === 1} onClick={() => turnTo(page - 1)}>
        Previous
      </button>
      <button type="button" disabled={!hasMore} onClick={() => turnTo(page + 1)}>
        Next
      </button>
    </div>
  );
}

interface Props<T> {
  empty: ReactNode;
  children: (items: T[]) => ReactNode;
}

/** A list that the server pages, with its loading, empty and error states. */
export function Paged<T>({ pages, empty, children }: Props<T> & { pages: Pages<T[]> }) {
  const nothing = pages.page === 1 ? empty : <Empty title="There are no more" />;
  return (
    <Loaded result={pages.result}>
      {(items) => (
        <>
          {items.length > 0 ? children(items) : nothing}
          <Pager page={pages.page} hasMore={items.length >= pageSize} turnTo={pages.turnTo} />
        </>
      )}
    </Loaded>
  );
}

/** A list that came whole, shown a page at a time. */
export function Sliced<T>({ items, empty, children }: Props<T> & { items: T[] }) {
  const [wanted, turnTo] = useState(1);
  if (items.length === 0) return empty;

  const page = Math.min(wanted, Math.ceil(items.length / pageSize));
  return (
    <>
      {children(items.slice((page - 1) * pageSize, page * pageSize))}
      <Pager page={page} hasMore={items.length > page * pageSize} turnTo={turnTo} />
    </>
  );
}
