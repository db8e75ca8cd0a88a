import type { ReactNode } from 'react';
import { advisories, percent } from '#libs/phrases';
import { api, type Call, named } from '../api/client';
import { usePreview } from '../api/hooks';
import type { Answer, Group, GroupChange } from '../api/types';
import { Bar, COLOURS, Legend } from '../charts/parts';
import { Badge } from '../ui/badge';
import { day, figure } from '../ui/format';
import { Card } from '../ui/page';
import { Empty, Loaded } from '../ui/states';
import { Table } from '../ui/table';
import { policyTitle } from '../ui/words';

type Backtest = Answer<'tryBacktest'>;

const PAUSE_MS = 600;
const PARTS = [
  { field: 'setupCost', label: 'Setup', colour: COLOURS.time },
  { field: 'disruptionCost', label: 'Disruption', colour: COLOURS.other },
  { field: 'exposureCost', label: 'Exposure', colour: COLOURS.severity },
] as const;

let running: Promise<unknown> = Promise.resolve();

/** The server runs one at a time and keeps few waiting, so one that has been overtaken is never sent. */
function replay(name: string, change: GroupChange, signal: AbortSignal): Call<Backtest> {
  const call = running.then(() => {
    signal.throwIfAborted();
    return api.POST('/api/v1/groups/{name}/backtest', { ...named(name), body: { change } });
  });
  running = call.catch(() => undefined);
  return call;
}

interface Props {
  group: Group;
  change: GroupChange | null;
  hasHistory: boolean;
}

export function BacktestCard({ group: { name, version }, change, hasHistory }: Props): ReactNode {
  const query = usePreview(
    ['backtest', name, version],
    hasHistory ? change : null,
    (tried, signal) => replay(name, tried, signal),
    PAUSE_MS,
  );
  return (
    <Card
      title="Backtest on this group's history"
      lead={hasHistory && query.data && verdict(query.data)}
      isBehind={hasHistory && query.isBehind}
    >
      {hasHistory ? (
        <Loaded query={query}>{(backtest) => <Results backtest={backtest} />}</Loaded>
      ) : (
        <Empty>No advisory of the past year applied to this group, so there is nothing to replay.</Empty>
      )}
    </Card>
  );
}

function verdict({ from, to, patches, policies, cheapest, current }: Backtest): string {
  const [best, own] = [policies[cheapest]?.cost ?? 0, policies[current ?? cheapest]?.cost ?? 0];
  const opening = `Over ${advisories(patches)} from ${day(from)} to ${day(to)}`;
  if (!current || own <= best) return `${opening}, no policy would have cost less than the chosen one.`;
  return `${opening}, ${policyTitle(cheapest)} would have cost ${percent(1 - best / own)} less than ${policyTitle(current)}.`;
}

function Results({ backtest: { policies, hindsight, current, notes } }: { backtest: Backtest }): ReactNode {
  const rows = Object.entries({ ...policies, hindsight })
    .map(([kind, outcome]) => ({ kind, ...outcome }))
    .sort((a, b) => a.cost - b.cost);
  const whole = rows.at(-1)?.cost ?? 0;
  return (
    <figure className="stack">
      <Table
        rows={rows}
        keyOf={({ kind }) => kind}
        columns={[
          {
            title: 'Policy',
            kind: 'wide',
            cell: ({ kind }) =>
              kind === 'hindsight' ? (
                <span className="muted">Perfect hindsight</span>
              ) : (
                <>
                  <strong>{policyTitle(kind)}</strong> {kind === current && <Badge tone="busy">chosen</Badge>}
                </>
              ),
          },
          { title: 'Cycles', kind: 'number', cell: ({ cycles }) => figure(cycles) },
          { title: 'Unplanned', kind: 'number', cell: ({ unplanned }) => figure(unplanned) },
          {
            title: 'Days to patch',
            kind: 'number',
            cell: ({ meanDaysToPatch }) => meanDaysToPatch?.toFixed(1) ?? '–',
          },
          { title: 'Cost', kind: 'number', cell: ({ cost }) => figure(cost) },
          {
            title: 'Where it goes',
            cell: (row) => (
              <Bar whole={whole} parts={PARTS.map(({ field, colour }) => ({ value: row[field], colour }))} />
            ),
          },
        ]}
      />
      {notes.length > 0 && <small>{notes.join(' ')}</small>}
      <Legend keys={PARTS.map((part) => ({ ...part, shape: 'dot' }))} />
    </figure>
  );
}
