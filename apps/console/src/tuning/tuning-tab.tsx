import type { ReactNode } from 'react';
import { percent } from '#libs/phrases';
import { api, named } from '../api/client';
import { usePreview } from '../api/hooks';
import type { Answer, GroupStatus } from '../api/types';
import { Bar, COLOURS } from '../charts/parts';
import { useGroup } from '../groups/group-context';
import { FireWarning } from '../settings/saving';
import { Badge } from '../ui/badge';
import { capitalised, day, days, figure } from '../ui/format';
import { Card, Stat, Stats } from '../ui/page';
import { Failure, Loading } from '../ui/states';
import { Table } from '../ui/table';
import { policyTitle, whenToPatch } from '../ui/words';
import { BacktestCard } from './backtest';
import { Controls } from './controls';
import { describeEstimates } from './estimates';
import { Boundary, Curves } from './model-charts';

type Tuning = Answer<'getTuning'>;

const FIGURES: Record<string, (status: GroupStatus) => string | null> = {
  'Time threshold': ({ thresholds }) => (thresholds.days ? days(thresholds.days) : null),
  'Severity threshold': ({ thresholds: { severity, single } }) => {
    const limit = severity ?? single;
    return typeof limit === 'number' ? figure(limit) : null;
  },
  'Planned date': ({ nextPlannedAt }) => nextPlannedAt && day(nextPlannedAt),
  'Expected cost a day': ({ costPerDay }) => (costPerDay === null ? null : figure(costPerDay)),
};

export function TuningTab(): ReactNode {
  const { group, status, draft } = useGroup();
  const { name, version } = group;
  const { data, error, isBehind } = usePreview(
    ['tuning', name, version, status.clockStartedAt, status.cumulativeSeverity],
    draft.change,
    (body) => api.POST('/api/v1/groups/{name}/tuning', { ...named(name), body }),
  );
  return (
    <div className="beside">
      <Controls saved={group} draft={draft} status={status} />
      <div className="stack">
        <Failure error={error} />
        {!data && !error && draft.change && <Loading />}
        {data && (
          <>
            <Outcome tuning={data} isBehind={isBehind} />
            <Curves tuning={data} />
            <Policies tuning={data} />
            <Boundary tuning={data} />
            <BacktestCard group={group} change={draft.change} hasHistory={hasHistory(data.whatIf.proposed)} />
          </>
        )}
      </div>
    </div>
  );
}

function Outcome({ tuning: { whatIf }, isBehind }: { tuning: Tuning; isBehind: boolean }): ReactNode {
  const { current, proposed } = whatIf;
  return (
    <Card title="The plan" isBehind={isBehind}>
      <p className="answer" aria-live="polite">
        Patch {whenToPatch(proposed.thresholds, proposed.policy)}.
      </p>
      <Stats>
        {Object.entries(FIGURES).map(([label, read]) => {
          const [was, is] = [read(current), read(proposed)];
          return (
            (was ?? is) && (
              <Stat
                key={label}
                label={label}
                value={is ?? 'none'}
                note={was === is ? 'as saved' : `was ${was ?? 'none'}`}
              />
            )
          );
        })}
      </Stats>
      <small>{describeEstimates(proposed.estimates)}</small>
      {current.state !== 'due' && <FireWarning outcome={whatIf} />}
    </Card>
  );
}

function Policies({ tuning: { policies, winner, reason, notes, whatIf } }: { tuning: Tuning }): ReactNode {
  const dearest = Math.max(...policies.map(({ costPerDay }) => costPerDay));
  return (
    <Card title="The policies side by side" lead={reason}>
      <Table
        rows={policies.toSorted((a, b) => a.costPerDay - b.costPerDay)}
        keyOf={({ kind }) => kind}
        columns={[
          {
            title: 'Policy at its best',
            kind: 'wide',
            cell: ({ kind, thresholds }) => (
              <>
                <strong>{policyTitle(kind)}</strong>{' '}
                {kind === whatIf.settings.policy.kind && <Badge tone="busy">chosen</Badge>}
                <small>{capitalised(whenToPatch(thresholds))}</small>
              </>
            ),
          },
          { title: 'Unplanned', kind: 'number', cell: ({ unplannedShare }) => percent(unplannedShare) },
          { title: 'Cost a day', kind: 'number', cell: ({ costPerDay }) => figure(costPerDay) },
          {
            title: 'Compared',
            cell: ({ kind, costPerDay }) => (
              <Bar
                whole={dearest}
                parts={[{ value: costPerDay, colour: kind === winner ? COLOURS.time : COLOURS.edge }]}
              />
            ),
          },
        ]}
      />
      <small>{notes.join(' ')}</small>
    </Card>
  );
}

/** Advisories that all came this instant leave no time to replay, and the server would refuse. */
function hasHistory({ estimates }: GroupStatus): boolean {
  return estimates.sampleSize > 0 && estimates.sampleDays > 0;
}
