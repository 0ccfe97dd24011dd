import { type ReactNode, useState } from "react";
import { type PageNumber, type Pages, pageSize } from "../api/queries";
import { Empty, Loaded } from "./States";

function Pager({ page, hasMore, turnTo }: PageNumber & { hasMore: boolean }) {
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
  const nothing = pages.page === 1 ? empty : <Empty title="This page is past the end of the list" />;
  // While a page loads, the previous page is still shown, so it is unknown whether a further page exists.
  const turnTo = (page: number) => (page < pages.page || !pages.result.isPlaceholderData) && pages.turnTo(page);
  return (
    <Loaded result={pages.result}>
      {({ items, hasMore }) => (
        <>
          {items.length > 0 ? children(items) : nothing}
          <Pager page={pages.page} hasMore={hasMore} turnTo={turnTo} />
        </>
      )}
    </Loaded>
  );
}

/** Pages a fully loaded list in the browser. Outside a dialog, pass a `number` from `usePageNumber`. */
export function Sliced<T>({ items, number, empty, children }: Props<T> & { items: T[]; number?: PageNumber }) {
  const [ownPage, setOwnPage] = useState(1);
  const { page: wanted, turnTo } = number ?? { page: ownPage, turnTo: setOwnPage };
  if (items.length === 0) return empty;

  const page = Math.min(wanted, Math.ceil(items.length / pageSize));
  return (
    <>
      {children(items.slice((page - 1) * pageSize, page * pageSize))}
      <Pager page={page} hasMore={items.length > page * pageSize} turnTo={turnTo} />
    </>
  );
}
