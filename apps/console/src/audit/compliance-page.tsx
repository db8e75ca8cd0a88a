import type { ReactNode } from 'react';
import { advisories, counted } from '#libs/phrases';
import { api, fileUrl } from '../api/client';
import { usePages, useRead } from '../api/hooks';
import type { Answer } from '../api/types';
import { Bar, COLOURS, Legend } from '../charts/parts';
import { BandMark, State } from '../ui/badge';
import { Input, Select } from '../ui/fields';
import { dayAfter, DayRange, FilterForm, useFilters } from '../ui/filters';
import { day, days, figure } from '../ui/format';
import { Card, Page, Stat, Stats } from '../ui/page';
import { Loaded } from '../ui/states';
import { PagedTable } from '../ui/table';
import { GroupLink, StoryLink, When } from '../ui/text';

const DEADLINES = { '': 'Any, or none', missed: 'Missed', open: 'Still open', met: 'Met' };

export function CompliancePage(): ReactNode {
  const filters = useFilters('group', 'from', 'to', 'deadline');
  const scope = { group: filters.group, from: filters.from, to: dayAfter(filters.to) };
  const deadline = (['missed', 'open', 'met'] as const).find((name) => name === filters.deadline);
  const summary = useRead(
    ['compliance', 'summary', scope],
    () => api.GET('/api/v1/compliance/summary', { params: { query: scope } }),
    { everyMs: false },
  );
  const pages = usePages(
    ['compliance', scope, deadline],
    (page) => api.GET('/api/v1/compliance/records', { params: { query: { ...scope, ...page, deadline } } }),
    { everyMs: false },
  );
  return (
    <Page
      title="Compliance"
      actions={
        <a className="button" download href={fileUrl('/api/v1/compliance.csv', scope)}>
          Export CSV
        </a>
      }
    >
      <Card title="Time to patch">
        <Loaded query={summary}>{(data) => <Summary summary={data} />}</Loaded>
      </Card>
      <Card title="Each patch, the newest first">
        <FilterForm filters={filters}>
          <Input label="Group" name="group" />
          <DayRange />
          <Select label="Deadline" name="deadline" options={DEADLINES} />
        </FilterForm>
        <PagedTable
          pages={pages}
          keyOf={({ group, advisory, releasedAt, detectedAt }) =>
            [group, advisory, releasedAt, detectedAt].join()
          }
          empty="No patch matches."
          columns={[
            {
              title: 'Advisory',
              kind: 'wide',
              cell: ({ group, advisory }) => <StoryLink group={group} id={advisory} />,
            },
            { title: 'Group', cell: ({ group }) => <GroupLink name={group} /> },
            { title: 'Band', cell: ({ band }) => <BandMark band={band} /> },
            { title: 'Released', cell: ({ releasedAt }) => <When at={releasedAt} dayOnly /> },
            { title: 'State', cell: ({ state }) => <State is={state} /> },
            {
              title: 'Took',
              kind: 'number',
              cell: ({ daysToPatch }) => daysToPatch !== null && days(daysToPatch),
            },
            {
              title: 'Deadline',
              cell: (row) =>
                row.dueAt && (
                  <span className="whole" title={row.basis ?? undefined}>
                    {day(row.dueAt)} {row.deadline && <State is={row.deadline} />}
                  </span>
                ),
            },
          ]}
        />
      </Card>
    </Page>
  );
}

function Summary({ summary }: { summary: Answer<'getComplianceSummary'> }): ReactNode {
  const {
    patched,
    open,
    dropped,
    deadlinesMet,
    deadlinesMissed,
    deadlinesOpen,
    medianDaysToPatch,
    worstDaysToPatch,
  } = summary;
  const parts = [
    { label: `${counted(deadlinesMet, 'deadline')} met`, value: deadlinesMet, colour: COLOURS.good },
    { label: `${counted(deadlinesMissed, 'deadline')} missed`, value: deadlinesMissed, colour: COLOURS.bad },
    { label: `${counted(deadlinesOpen, 'deadline')} ahead`, value: deadlinesOpen, colour: COLOURS.edge },
  ].filter(({ value }) => value > 0);
  const settled = deadlinesMet + deadlinesMissed;
  return (
    <>
      <p className="answer">
        {medianDaysToPatch === null
          ? 'Nothing has been patched yet.'
          : `${advisories(patched)} patched, half of them within ${days(medianDaysToPatch)} of release.`}
        {settled > 0 && ` ${figure(deadlinesMet)} of ${counted(settled, 'deadline')} met.`}
      </p>
      <Stats>
        <Stat label="Patched" value={figure(patched)} />
        <Stat label="Still open" value={figure(open)} />
        <Stat label="Dropped" value={figure(dropped)} />
        <Stat label="Longest wait" value={worstDaysToPatch === null ? '–' : days(worstDaysToPatch)} />
      </Stats>
      {parts.length > 0 && (
        <figure className="waits">
          <Bar whole={settled + deadlinesOpen} parts={parts} />
          <Legend keys={parts.map((part) => ({ ...part, shape: 'dot' }))} />
        </figure>
      )}
    </>
  );
}
