import { type ReactNode, useState } from 'react';
import type { Pages } from '../api/hooks';
import { Empty, Loaded } from './states';

export interface Column<Row> {
  title: string;
  cell: (row: Row) => ReactNode;
  /** `wide` takes the spare width, and a whole line on a phone. */
  kind?: 'number' | 'wide' | 'action';
}

interface TableProps<Row> {
  /** A column is left out with `false`. */
  columns: (Column<Row> | false)[];
  /** Keeps a row's open dialog with that row while the list changes under it. */
  keyOf: (row: Row) => string | number;
  empty?: ReactNode;
}

export function Table<Row>({ rows, columns, keyOf, empty }: TableProps<Row> & { rows: Row[] }): ReactNode {
  if (rows.length === 0) return <Empty>{empty}</Empty>;
  const shown = columns.filter((column) => column !== false);
  return (
    <table>
      <thead>
        <tr>
          {shown.map(({ title, kind }) => (
            <th key={title} scope="col" className={kind}>
              <span className={kind === 'action' ? 'unseen' : undefined}>{title}</span>
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row) => (
          <tr key={keyOf(row)}>
            {shown.map(({ title, kind, cell }) => (
              <td key={title} className={kind} data-label={title}>
                {cell(row)}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

export function Pager({ number, previous, next }: Omit<Pages<unknown>, 'query'>): ReactNode {
  if (!previous && !next) return null;
  // Not `disabled`, which would drop the keyboard's focus on the last page.
  return (
    <div className="pager">
      <button type="button" aria-disabled={!previous} onClick={previous ?? undefined}>
        Previous
      </button>
      <span aria-live="polite">Page {number}</span>
      <button type="button" aria-disabled={!next} onClick={next ?? undefined}>
        Next
      </button>
    </div>
  );
}

export function PagedTable<Row>({ pages, ...table }: TableProps<Row> & { pages: Pages<Row> }): ReactNode {
  return (
    <>
      <Loaded query={pages.query}>{({ items }) => <Table rows={items} {...table} />}</Loaded>
      <Pager {...pages} />
    </>
  );
}

/** Pages for a list that came whole. */
export function useSlice<Row>(all: Row[], size = 25): Omit<Pages<Row>, 'query'> & { rows: Row[] } {
  const [asked, turnTo] = useState(1);
  const last = Math.max(1, Math.ceil(all.length / size));
  const number = Math.min(asked, last);
  return {
    rows: all.slice((number - 1) * size, number * size),
    number,
    previous: number > 1 ? () => turnTo(number - 1) : null,
    next: number < last ? () => turnTo(number + 1) : null,
  };
}

export function LongTable<Row>({ rows, ...table }: TableProps<Row> & { rows: Row[] }): ReactNode {
  const slice = useSlice(rows);
  return (
    <>
      <Table rows={slice.rows} {...table} />
      <Pager {...slice} />
    </>
  );
}
