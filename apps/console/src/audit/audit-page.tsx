import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { api, fileUrl } from '../api/client';
import { usePages } from '../api/hooks';
import { Input, Select } from '../ui/fields';
import { dayAfter, DayRange, FilterForm, useFilters } from '../ui/filters';
import { Card, Page } from '../ui/page';
import { Notice } from '../ui/states';
import { PagedTable } from '../ui/table';
import { GroupLink, Prose, StoryLink, When } from '../ui/text';
import { Verification } from './verification';

const KINDS = {
  '': 'All',
  decision: 'Decisions',
  'decision.fire': 'Decisions to patch',
  cycle: 'Cycles',
  'cycle.approved': 'Approvals',
  group: 'Groups',
  'group.updated': 'Changes of settings',
  exclusion: 'Exclusions',
  feed: 'Feeds',
  advisory: 'Advisories',
  host: 'Hosts',
  token: 'Tokens',
  session: 'Sign-ins',
};
const SEARCH_EVERY_MS = 30_000;

export function AuditPage(): ReactNode {
  const filters = useFilters('q', 'group', 'kind', 'actor', 'advisory', 'cycle', 'from', 'to');
  const { kind = '', advisory } = filters;
  const wanted = {
    ...filters,
    cycle: filters.cycle ? Number(filters.cycle) : undefined,
    to: dayAfter(filters.to),
  };
  const isFiltered = Object.keys(filters).length > 0;
  const pages = usePages(
    ['audit', wanted],
    (page) => api.GET('/api/v1/audit', { params: { query: { ...wanted, ...page } } }),
    {
      everyMs: isFiltered ? SEARCH_EVERY_MS : undefined,
    },
  );
  const groups = new Set(pages.query.data?.items.flatMap(({ group }) => group ?? []));
  const download = (format: string, title: string): ReactNode => (
    <a className="button small" download href={fileUrl('/api/v1/audit/export', { ...wanted, format })}>
      {title}
    </a>
  );
  return (
    <Page title="Audit log">
      <Verification />
      <Card
        title="Entries"
        actions={
          <>
            <small>{isFiltered ? 'Export what matches' : 'Export all'}</small>
            {download('jsonl', 'JSON Lines')}
            {download('csv', 'CSV')}
          </>
        }
      >
        <FilterForm filters={filters}>
          <Input label="Words" name="q" type="search" />
          <Input label="Advisory" name="advisory" />
          <Input label="Group" name="group" />
          <Select label="Kind" name="kind" options={kind in KINDS ? KINDS : { ...KINDS, [kind]: kind }} />
          <Input label="Actor" name="actor" />
          <Input label="Cycle" name="cycle" type="number" min={1} />
          <DayRange />
        </FilterForm>
        {advisory &&
          [...groups].map((group) => (
            <Notice key={group} tone="busy">
              How long did it wait in {group}, and why? Read the story of{' '}
              <StoryLink group={group} id={advisory} />.
            </Notice>
          ))}
        <PagedTable
          pages={pages}
          keyOf={({ seq }) => seq}
          empty={isFiltered ? 'No entry matches. Words must match whole.' : 'The log is empty.'}
          columns={[
            {
              title: 'Entry',
              cell: ({ seq }) => (
                <Link className="whole" to={String(seq)}>
                  #{seq}
                </Link>
              ),
            },
            { title: 'When', cell: ({ at }) => <When at={at} /> },
            { title: 'Group', cell: ({ group }) => group && <GroupLink name={group} /> },
            {
              title: 'What happened',
              kind: 'wide',
              cell: (entry) => (
                <>
                  <Prose text={entry.message} />
                  <small>
                    {entry.kind} · {entry.actor}
                  </small>
                </>
              ),
            },
          ]}
        />
      </Card>
    </Page>
  );
}
