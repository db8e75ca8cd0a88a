import type { ReactNode } from 'react';
import { useNavigate, useParams, useSearchParams } from 'react-router';
import { api, named } from '../api/client';
import { usePages, useRead } from '../api/hooks';
import type { Feed } from '../api/types';
import { Can } from '../shell/session';
import { Badge, BandMark, State, toneOf } from '../ui/badge';
import { Action } from '../ui/dialog';
import { Input, submitted } from '../ui/fields';
import { days, figure, someOf } from '../ui/format';
import { Card, Facts, Page } from '../ui/page';
import { Loaded, Notice } from '../ui/states';
import { type Column, LongTable, PagedTable } from '../ui/table';
import { When } from '../ui/text';
import { EditFeed, Refill } from './feed-actions';
import { whyUnwell } from './health';

const FAULT_COLUMNS: Column<Feed['missing'][number]>[] = [
  { title: 'Document', kind: 'wide', cell: ({ document }) => <code>{document}</code> },
  { title: 'Reason', kind: 'wide', cell: ({ reason }) => reason },
];

export function FeedPage(): ReactNode {
  const { name = '' } = useParams();
  const query = useRead(['feed', name], () => api.GET('/api/v1/feeds/{name}', named(name)));
  const { data } = query;
  return (
    <Page
      title={name}
      parent={{ to: '/feeds', title: 'Feeds' }}
      badge={data && <State is={data.health} />}
      actions={data && <Actions feed={data} />}
    >
      <Loaded query={query}>
        {(feed) => (
          <>
            <Standing feed={feed} />
            {feed.missingCount > 0 && (
              <Card
                title={`Not fetched (${figure(feed.missingCount)})`}
                lead="The next sync tries these again."
              >
                <LongTable rows={feed.missing} keyOf={({ document }) => document} columns={FAULT_COLUMNS} />
              </Card>
            )}
            {feed.rejectedCount > 0 && <SetAside feed={feed} />}
            <Advisories feed={feed} />
          </>
        )}
      </Loaded>
    </Page>
  );
}

function Actions({ feed }: { feed: Feed }): ReactNode {
  const navigate = useNavigate();
  return (
    <Can do="operate">
      <Can do="administer">
        <Action
          label="Delete"
          title={`Delete ${feed.name}?`}
          look="danger"
          send={() => api.DELETE('/api/v1/feeds/{name}', named(feed.name))}
          done={`${feed.name} is deleted.`}
          onDone={() => navigate('/feeds', { flushSync: true })}
        >
          <p>Its advisories go with it. A feed that a group follows cannot be deleted.</p>
        </Action>
        {feed.kind !== 'push' && <EditFeed feed={feed} />}
      </Can>
      <Refill feed={feed} look="primary" />
    </Can>
  );
}

function Standing({ feed }: { feed: Feed }): ReactNode {
  const trouble = whyUnwell(feed);
  return (
    <Card title="Source">
      {trouble && <Notice tone={toneOf(feed.health)}>{trouble}</Notice>}
      {feed.progress && <Notice tone="busy">{feed.progress}</Notice>}
      <Facts
        rows={{
          From: feed.url ?? feed.folder ?? 'Uploads',
          'Checked every': feed.intervalMinutes && days(feed.intervalMinutes / 1440),
          'Last attempt': <When at={feed.lastAttemptAt} />,
          'Last success': <When at={feed.lastSuccessAt} />,
          Ecosystems: someOf(feed.ecosystems, 12),
          'CVE facts': feed.factCount > 0 && figure(feed.factCount),
        }}
      />
    </Card>
  );
}

function SetAside({ feed: { name, rejectedCount } }: { feed: Feed }): ReactNode {
  const pages = usePages(
    ['rejected', name],
    (query) => api.GET('/api/v1/feeds/{name}/rejected', { params: { path: { name }, query } }),
    {
      limit: 10,
      param: 'aside',
    },
  );
  return (
    <Card
      title={`Set aside (${figure(rejectedCount)})`}
      lead="These could not be read, so no group counts them."
      actions={
        <Can do="operate">
          <Action
            label="Dismiss all"
            title="Dismiss the documents that were set aside?"
            look="small"
            send={() => api.DELETE('/api/v1/feeds/{name}/rejected', named(name))}
            done="They are dismissed."
          >
            <p>Groups stop warning of them. The audit log records that you did this.</p>
          </Action>
        </Can>
      }
    >
      <PagedTable
        pages={pages}
        keyOf={({ document, reason }) => document + reason}
        empty="No more."
        columns={[...FAULT_COLUMNS, { title: 'Seen', cell: ({ seenAt }) => <When at={seenAt} /> }]}
      />
    </Card>
  );
}

function Advisories({ feed }: { feed: Feed }): ReactNode {
  const [search, setSearch] = useSearchParams();
  const find = search.get('find') ?? undefined;
  const filter = /^CVE-\d{4}-\d{4,}$/i.test(find ?? '') ? { cve: find?.toUpperCase() } : { id: find };
  const pages = usePages(
    ['advisories', feed.name, feed.lastSuccessAt, find],
    (page) => api.GET('/api/v1/advisories', { params: { query: { ...page, ...filter, feed: feed.name } } }),
    { everyMs: false },
  );
  return (
    <Card title={`Advisories (${figure(feed.advisoryCount)})`}>
      <form
        className="page-head start"
        onSubmit={submitted((entered) =>
          setSearch(entered.find ? { find: entered.find } : {}, { preventScrollReset: true }),
        )}
      >
        <Input key={find} label="Find by id or CVE" name="find" type="search" defaultValue={find} />
        <button>Find</button>
      </form>
      <PagedTable
        pages={pages}
        keyOf={({ id }) => id}
        empty={find ? 'None has that id or CVE.' : 'It holds no advisories.'}
        columns={[
          {
            title: 'Advisory',
            kind: 'wide',
            cell: ({ id, title, withdrawn, hasFix }) => (
              <>
                <span className="id">{id}</span>{' '}
                {(withdrawn || !hasFix) && <Badge tone="plain">{withdrawn ? 'withdrawn' : 'no fix'}</Badge>}
                <small className="clamped">{title}</small>
              </>
            ),
          },
          { title: 'Band', cell: ({ band }) => <BandMark band={band} /> },
          { title: 'CVEs', cell: ({ cves }) => someOf(cves, 1) },
          { title: 'Published', cell: ({ published }) => <When at={published} dayOnly /> },
        ]}
      />
    </Card>
  );
}
