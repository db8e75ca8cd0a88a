import type { ReactNode } from 'react';
import { useSearchParams } from 'react-router';
import { api, named } from '../api/client';
import { usePages } from '../api/hooks';
import type { GroupStatus } from '../api/types';
import { useCan } from '../shell/session';
import { Action } from '../ui/dialog';
import { Input, Reason, Switch } from '../ui/fields';
import { DAY_MS, figure, isoDay } from '../ui/format';
import { Card } from '../ui/page';
import { PagedTable } from '../ui/table';
import { StoryLink, When } from '../ui/text';
import { useAnnounce } from '../ui/toast';
import { patchColumns } from './patch-columns';
import { nowOf } from './progress';

const EXCLUSION_DAYS = 30;

export function Pending({ status }: { status: GroupStatus }): ReactNode {
  const [search, setSearch] = useSearchParams();
  const list = (['soaking', 'excluded'] as const).find((name) => name === search.get('list')) ?? 'pending';
  const options = {
    pending: `Pending ${figure(status.pendingCount)}`,
    soaking: `Soaking ${figure(status.soakingCount)}`,
    excluded: `Excluded ${figure(status.excludedCount)}`,
  };
  const show = (to: string): void =>
    setSearch(to === 'pending' ? {} : { list: to }, { preventScrollReset: true });
  return (
    <Card title="Advisories" actions={<Switch label="List" options={options} value={list} onChange={show} />}>
      {list === 'excluded' ? <Exclusions name={status.group} /> : <Patches status={status} list={list} />}
    </Card>
  );
}

function Patches({ status, list }: { status: GroupStatus; list: 'pending' | 'soaking' }): ReactNode {
  const name = status.group;
  const canOperate = useCan('operate');
  const pages = usePages(['pending', name, list], (page) =>
    api.GET('/api/v1/groups/{name}/pending', { params: { path: { name }, query: { ...page, list } } }),
  );
  return (
    <PagedTable
      pages={pages}
      keyOf={({ id }) => id}
      empty={
        list === 'pending'
          ? 'Nothing is pending. New advisories appear here as the feeds bring them.'
          : 'No fresh patch is waiting out its soak.'
      }
      columns={[
        ...patchColumns(name),
        canOperate && {
          title: 'Action',
          kind: 'action',
          cell: ({ id }) => <Exclude status={status} advisory={id} />,
        },
      ]}
    />
  );
}

function Exclude({ status, advisory }: { status: GroupStatus; advisory: string }): ReactNode {
  const announce = useAnnounce();
  const inDays = (count: number): string => isoDay(nowOf(status) + count * DAY_MS);
  return (
    <Action
      label="Exclude"
      title={`Exclude ${advisory}?`}
      look="small"
      send={({ reason = '', expiresAt = '' }) =>
        api.POST('/api/v1/groups/{name}/exclusions', {
          ...named(status.group),
          body: { advisory, reason, expiresAt },
        })
      }
      done="It is excluded."
      onDone={({ onOpenCycle }) => {
        if (onOpenCycle) announce(`It is excluded, but open cycle ${onOpenCycle} still lists it.`);
      }}
    >
      <p>
        It stays out of the severity and of new cycles until the date below. Its deadline can still be missed.
      </p>
      {status.openCycleId && (
        <p>The list of open cycle {status.openCycleId} is fixed: stop that cycle to drop it there.</p>
      )}
      <Reason required />
      <Input
        label="Until"
        name="expiresAt"
        type="date"
        required
        min={inDays(1)}
        defaultValue={inDays(EXCLUSION_DAYS)}
      />
    </Action>
  );
}

function Exclusions({ name }: { name: string }): ReactNode {
  const canOperate = useCan('operate');
  const pages = usePages(['exclusions', name], (query) =>
    api.GET('/api/v1/groups/{name}/exclusions', { params: { path: { name }, query } }),
  );
  return (
    <PagedTable
      pages={pages}
      keyOf={({ advisory }) => advisory}
      empty="Nothing is excluded."
      columns={[
        { title: 'Advisory', cell: ({ advisory }) => <StoryLink group={name} id={advisory} /> },
        { title: 'Reason', kind: 'wide', cell: ({ reason }) => reason },
        { title: 'By', cell: ({ actor }) => actor },
        { title: 'Until', cell: ({ expiresAt }) => <When at={expiresAt} /> },
        canOperate && {
          title: 'Action',
          kind: 'action',
          cell: ({ advisory }) => (
            <Action
              label="Include"
              title={`Include ${advisory} again?`}
              look="small"
              send={() =>
                api.DELETE('/api/v1/groups/{name}/exclusions/{advisory}', {
                  params: { path: { name, advisory } },
                })
              }
              done="It counts again."
            >
              <p>It counts at once, which can start a cycle.</p>
            </Action>
          ),
        },
      ]}
    />
  );
}
