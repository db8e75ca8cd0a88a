import type { ReactNode } from 'react';
import { useSearchParams } from 'react-router';
import { api } from '../api/client';
import { usePages } from '../api/hooks';
import type { Cycle } from '../api/types';
import { useGroup } from '../groups/group-context';
import { State } from '../ui/badge';
import { Switch } from '../ui/fields';
import { capitalised, figure } from '../ui/format';
import { Card, Page } from '../ui/page';
import { PagedTable } from '../ui/table';
import { CycleLink, GroupLink, When } from '../ui/text';
import { triggerName } from '../ui/words';

const FILTERS = {
  all: 'All',
  proposed: 'To approve',
  waiting: 'To report',
  running: 'Running',
  failed: 'Failed',
  partial: 'Partial',
  interrupted: 'Interrupted',
} satisfies Partial<Record<Cycle['state'] | 'all', string>>;
type Filter = keyof typeof FILTERS;

export function CyclesPage(): ReactNode {
  return (
    <Page title="Cycles">
      <CycleList />
    </Page>
  );
}

export function GroupCycles(): ReactNode {
  return <CycleList group={useGroup().group.name} />;
}

function CycleList({ group }: { group?: string }): ReactNode {
  const [search, setSearch] = useSearchParams();
  const filter = (Object.keys(FILTERS) as Filter[]).find((name) => name === search.get('state')) ?? 'all';
  const state = filter === 'all' ? undefined : filter;
  const pages = usePages(['cycles', group, state], (page) => {
    const query = { ...page, state };
    return group
      ? api.GET('/api/v1/groups/{name}/cycles', { params: { path: { name: group }, query } })
      : api.GET('/api/v1/cycles', { params: { query } });
  });
  return (
    <Card
      title="Newest first"
      actions={
        <Switch
          label="State"
          options={FILTERS}
          value={filter}
          onChange={(to) => setSearch(to === 'all' ? {} : { state: to })}
        />
      }
    >
      <PagedTable
        pages={pages}
        keyOf={({ id }) => id}
        empty={
          state
            ? 'No cycle is in this state.'
            : 'No cycle yet. One opens when a group reaches its planned date or a threshold.'
        }
        columns={[
          { title: 'Cycle', kind: 'wide', cell: ({ id }) => <CycleLink id={id} /> },
          !group && { title: 'Group', cell: (cycle) => <GroupLink name={cycle.group} /> },
          {
            title: 'State',
            cell: (cycle) => (
              <State
                is={
                  cycle.verification === 'verified' && cycle.state === 'succeeded' ? 'verified' : cycle.state
                }
              />
            ),
          },
          {
            title: 'Trigger',
            cell: ({ trigger, dryRun }) => (dryRun ? 'Dry run' : capitalised(triggerName(trigger))),
          },
          { title: 'Opened', cell: ({ createdAt }) => <When at={createdAt} /> },
          { title: 'Advisories', kind: 'number', cell: ({ advisoryCount }) => figure(advisoryCount) },
          { title: 'Severity', kind: 'number', cell: ({ cumulativeSeverity }) => figure(cumulativeSeverity) },
        ]}
      />
    </Card>
  );
}
