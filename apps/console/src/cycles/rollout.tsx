import type { ReactNode } from 'react';
import { counted } from '#libs/phrases';
import type { CycleDetail } from '../api/types';
import { State, toneOf } from '../ui/badge';
import { figure, someOf } from '../ui/format';
import { Card } from '../ui/page';
import { LongTable, Pager, useSlice } from '../ui/table';

const MAX_DOTS = 60;

export function Rollout({ cycle }: { cycle: CycleDetail }): ReactNode {
  const { hosts } = cycle;
  const batches = [...new Set(hosts.map(({ batch }) => batch))].sort((a, b) => a - b);
  const rings = useSlice(batches, 8);
  const count = (...states: string[]): number => hosts.filter(({ state }) => states.includes(state)).length;
  const failed = count('failed', 'not-fixed');
  const lead =
    `${figure(count('succeeded', 'verified'))} of ${counted(hosts.length, 'host')} done, ` +
    `in ${counted(batches.length, 'batch', 'batches')}.${failed > 0 ? ` ${figure(failed)} failed.` : ''}`;
  return (
    <Card title="Rollout rings" lead={lead}>
      <ol className="rings">
        {rings.rows.map((batch) => (
          <Ring key={batch} cycle={cycle} batch={batch} />
        ))}
      </ol>
      <Pager {...rings} />
    </Card>
  );
}

export function Hosts({ hosts }: Pick<CycleDetail, 'hosts'>): ReactNode {
  return (
    <Card title={`Hosts (${figure(hosts.length)})`}>
      <LongTable
        rows={hosts}
        keyOf={({ name }) => name}
        columns={[
          { title: 'Host', cell: ({ name }) => name },
          { title: 'Batch', cell: ({ batch }) => batch },
          { title: 'State', cell: ({ state }) => <State is={state} /> },
          {
            title: 'Note',
            kind: 'wide',
            cell: ({ message, rebootRequired, unfixed }) =>
              [
                message,
                rebootRequired && 'It needs a reboot.',
                unfixed.length > 0 && `It still lacks ${someOf(unfixed, 5)}.`,
              ]
                .filter(Boolean)
                .join(' '),
          },
        ]}
      />
    </Card>
  );
}

function Ring({ cycle, batch }: { cycle: CycleDetail; batch: number }): ReactNode {
  const hosts = cycle.hosts.filter((host) => host.batch === batch);
  return (
    <li className="part stack">
      <div className="spread">
        <h3>Batch {batch}</h3>
        <small>{counted(hosts.length, 'host')}</small>
      </div>
      <div className="dots" aria-hidden>
        {hosts.slice(0, MAX_DOTS).map(({ name, state }) => (
          <span key={name} className={toneOf(state)} title={`${name}: ${state}`} />
        ))}
      </div>
      {cycle.steps
        .filter((step) => step.batch === batch)
        .map(({ kind, state, outcome }) => (
          <div key={kind} className="spread">
            <small>{kind === 'check' ? 'Health check' : 'Patch'}</small>
            <State is={state} />
            {state === 'failed' && <small>{outcome}</small>}
          </div>
        ))}
    </li>
  );
}
