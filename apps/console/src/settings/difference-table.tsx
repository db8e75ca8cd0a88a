import type { ReactNode } from 'react';
import { Table } from '../ui/table';
import { differences, isObject } from './differences';

/** Exact, since this is what a person signs off. */
function shown(value: unknown): string {
  if (value === undefined || value === null) return 'not set';
  if (Array.isArray(value)) return value.map(shown).join(value.some(isObject) ? '; ' : ', ') || 'none';
  if (isObject(value))
    return Object.entries(value)
      .map(([key, part]) => `${key} ${shown(part)}`)
      .join(', ');
  return typeof value === 'string' ? value : JSON.stringify(value);
}

export function DifferenceTable({ before, after }: { before: unknown; after: unknown }): ReactNode {
  return (
    <div className="differences">
      <Table
        rows={differences(before, after)}
        keyOf={({ field }) => field}
        empty="Nothing differs."
        columns={[
          { title: 'Setting', cell: ({ field }) => <code>{field}</code> },
          { title: 'Before', cell: (row) => <del>{shown(row.before)}</del> },
          { title: 'After', cell: (row) => <ins>{shown(row.after)}</ins> },
        ]}
      />
    </div>
  );
}
