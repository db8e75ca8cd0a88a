import type { ReactNode } from 'react';
import { Link, useParams, useSearchParams } from 'react-router';
import { api } from '../api/client';
import { useRead } from '../api/hooks';
import type { Answer } from '../api/types';
import { Bar, COLOURS, Legend } from '../charts/parts';
import { Badge, BandMark, State } from '../ui/badge';
import { days, moment, someOf } from '../ui/format';
import { Card, Facts, Page } from '../ui/page';
import { Empty, Loaded } from '../ui/states';
import { LongTable, Pager, useSlice } from '../ui/table';
import { Prose, When } from '../ui/text';

type Story = Answer<'getStory'>;

const CAUSES: Record<Story['waits'][number]['cause'], { label: string; colour: string }> = {
  'unknown-to-group': { label: 'Not known yet', colour: COLOURS.edge },
  policy: { label: 'No cycle was due', colour: COLOURS.time },
  soak: { label: 'Soak', colour: '#2a9d8f' },
  window: { label: 'No window', colour: '#b08d1e' },
  freeze: { label: 'Freeze', colour: '#5b74d6' },
  pause: { label: 'Pause', colour: '#c2579b' },
  hold: { label: 'After a failure', colour: COLOURS.bad },
  'other-cycle': { label: 'Behind another cycle', colour: '#9a7560' },
  exclusion: { label: 'Excluded', colour: COLOURS.text },
  approval: { label: 'Approval', colour: COLOURS.severity },
  queue: { label: 'Queued', colour: '#7d9a2e' },
  person: { label: 'For a person', colour: COLOURS.other },
  run: { label: 'Patch run', colour: COLOURS.good },
};
const EVERY_MS = 15_000;

export function StoryPage(): ReactNode {
  const { name = '' } = useParams();
  const id = useSearchParams()[0].get('advisory') ?? '';
  const query = useRead(
    ['story', name, id],
    () => api.GET('/api/v1/groups/{name}/advisories/{id}/story', { params: { path: { name, id } } }),
    {
      everyMs: EVERY_MS,
      enabled: id !== '',
    },
  );
  return (
    <Page
      title={id || 'Story'}
      parent={{ to: `/groups/${name}`, title: name }}
      badge={query.data && <State is={query.data.state} />}
    >
      {id ? (
        <Loaded query={query}>
          {(story) => (
            <>
              <Waits story={story} />
              <div className="halves top-aligned">
                <Events story={story} />
                <Records id={story.advisory} />
              </div>
            </>
          )}
        </Loaded>
      ) : (
        <Empty>This address names no advisory.</Empty>
      )}
    </Page>
  );
}

function EntryLink({ seq }: { seq: number | null }): ReactNode {
  return (
    seq !== null && (
      <Link className="whole" to={`/audit/${seq}`}>
        Entry {seq}
      </Link>
    )
  );
}

function Waits({ story: { summary, waits } }: { story: Story }): ReactNode {
  const totals = new Map<keyof typeof CAUSES, number>();
  for (const wait of waits) totals.set(wait.cause, (totals.get(wait.cause) ?? 0) + wait.days);
  const whole = waits.reduce((sum, wait) => sum + wait.days, 0);
  return (
    <Card title="Where the time went">
      <p className="answer">
        <Prose text={summary} />
      </p>
      {waits.length > 0 && (
        <>
          <figure className="waits">
            <Bar
              whole={whole}
              parts={waits.map((wait) => ({ value: wait.days, colour: CAUSES[wait.cause].colour }))}
            />
            <Legend
              keys={[...totals].map(([cause, total]) => ({
                label: `${CAUSES[cause].label}: ${days(total)}`,
                colour: CAUSES[cause].colour,
                shape: 'dot',
              }))}
            />
          </figure>
          <LongTable
            rows={waits}
            keyOf={({ from }) => from}
            columns={[
              { title: 'From', cell: ({ from }) => <When at={from} /> },
              { title: 'For', kind: 'number', cell: (wait) => days(wait.days) },
              {
                title: 'Why',
                kind: 'wide',
                cell: ({ reason, seq }) => (
                  <>
                    <Prose text={reason} /> <EntryLink seq={seq} />
                  </>
                ),
              },
            ]}
          />
        </>
      )}
    </Card>
  );
}

function Events({ story: { events } }: { story: Story }): ReactNode {
  const slice = useSlice(events.map((event, key) => ({ ...event, key })));
  return (
    <Card title="Step by step">
      {events.length === 0 && <Empty>Nothing has happened to it in this group.</Empty>}
      <ol className="story">
        {slice.rows.map(({ key, at, message, seq }) => (
          <li key={key}>
            <small>
              {moment(at)} {seq !== null && '·'} <EntryLink seq={seq} />
            </small>
            <Prose text={message} />
          </li>
        ))}
      </ol>
      <Pager {...slice} />
    </Card>
  );
}

/** What the feeds say of it. The vendor's address is shown, and never made a link. */
function Records({ id }: { id: string }): ReactNode {
  const query = useRead(
    ['advisories', 'named', id],
    () => api.GET('/api/v1/advisories', { params: { query: { id, limit: 3 } } }),
    { everyMs: false },
  );
  return (
    <Card title="The advisory">
      <Loaded query={query}>
        {({ items }) =>
          items.length === 0 ? (
            <Empty>No feed holds it any more.</Empty>
          ) : (
            items.map(({ feed, title, band, withdrawn, cvss, published, cves, url, id: own }) => (
              <Facts
                key={feed + own}
                rows={{
                  Title: title,
                  Band: <BandMark band={band} />,
                  Status: withdrawn && <Badge tone="plain">withdrawn</Badge>,
                  CVSS: cvss,
                  Published: <When at={published} />,
                  CVEs: someOf(cves, 20),
                  Feed: <Link to={`/feeds/${feed}`}>{feed}</Link>,
                  Address: url && <code>{url}</code>,
                }}
              />
            ))
          )
        }
      </Loaded>
    </Card>
  );
}
