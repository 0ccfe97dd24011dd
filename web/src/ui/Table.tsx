import type { ReactNode } from "react";

interface Props<T> {
  items: T[];
  keyOf: (item: T) => string | number;
  /** The columns, keyed by heading. */
  columns: Record<string, (item: T) => ReactNode>;
  actions?: (item: T) => ReactNode;
}

/** On a phone each row becomes a block, with the headings beside the values. */
export function Table<T>({ items, keyOf, columns, actions }: Props<T>) {
  return (
    <table>
      <thead>
        <tr>
          {Object.keys(columns).map((heading) => (
            <th key={heading} scope="col">
              {heading}
            </th>
          ))}
          {actions && (
            <th scope="col">
              <span className="unseen">Actions</span>
            </th>
          )}
        </tr>
      </thead>
      <tbody>
        {items.map((item) => (
          <tr key={keyOf(item)}>
            {Object.entries(columns).map(([heading, cell]) => (
              <td key={heading} data-heading={heading}>
                <div>{cell(item)}</div>
              </td>
            ))}
            {actions && (
              <td className="row-actions">
                <div>{actions(item)}</div>
              </td>
            )}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

export function Chips({ items, none }: { items: readonly string[]; none?: string }) {
  if (items.length === 0) return <span className="muted">{none}</span>;
  return (
    <span className="chips">
      {items.map((item) => (
        <span key={item} className="badge">
          {item}
        </span>
      ))}
    </span>
  );
}

export const pairsOf = (map: Record<string, string> | null | undefined) =>
  Object.entries(map ?? {}).map(([name, value]) => `${name}=${value}`);
