import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { api } from '../api/client';
import { usePages } from '../api/hooks';
import { useAllFeeds } from '../api/reads';
import type { Feed, GroupStatus } from '../api/types';
import { fromNow, PendingBands, Progress } from '../groups/progress';
import { Can, useCan } from '../shell/session';
import { State } from '../ui/badge';
import { Input } from '../ui/fields';
import { FilterForm, useFilters } from '../ui/filters';
import { Card, Page } from '../ui/page';
import { Empty, Failure, Loaded } from '../ui/states';
import { Pager } from '../ui/table';
import { CycleLink, GroupLink, Prose } from '../ui/text';
import { policyTitle, triggerName } from '../ui/words';
import { Attention } from './attention';

const FEEDS_SHOWN = 12;

export function OverviewPage(): ReactNode {
  const filters = useFilters('q');
  const { q } = filters;
  const pages = usePages(
    ['statuses', 'page', q],
    (page) => api.GET('/api/v1/statuses', { params: { query: { ...page, q } } }),
    { limit: 12 },
  );
  const feeds = useAllFeeds();
  const statuses = pages.query.data?.items;
  const isFirstRun = statuses?.length === 0 && pages.number === 1 && !q;
  if (isFirstRun) return <Welcome />;
  return (
    <Page
      title="Overview"
      actions={
        <Can do="administer">
          <Link className="button" to="/setup">
            New group
          </Link>
        </Can>
      }
    >
      {statuses && <Attention statuses={statuses} feeds={feeds.data?.items ?? []} />}
      <h2 className="unseen">Groups</h2>
      {(q ?? pages.next ?? pages.previous) && (
        <FilterForm filters={filters}>
          <Input label="Find a group" name="q" type="search" />
        </FilterForm>
      )}
      <Loaded query={pages.query}>
        {({ items }) => (
          <div className="tiles">
            {items.map((status) => (
              <Tile key={status.group} status={status} />
            ))}
          </div>
        )}
      </Loaded>
      {statuses?.length === 0 && <Empty>No group has such a name.</Empty>}
      <Pager {...pages} />
      {!pages.query.error && <Failure error={feeds.error} />}
      {feeds.data && statuses && <FeedHealth feeds={feeds.data.items} />}
    </Page>
  );
}

function Welcome(): ReactNode {
  const canStart = useCan('administer');
  return (
    <Page title="Welcome to patchtide">
      <div className="card narrow">
        <p className="answer">
          Tell it where your advisories come from and what a patch cycle costs. It works out when to patch.
        </p>
        <p className="muted">
          {canStart
            ? 'It takes two steps, and nothing is patched until you choose an executor.'
            : 'There is no group yet. An admin can make the first one.'}
        </p>
        {canStart && (
          <div>
            <Link className="button primary" to="/setup">
              Plan your first group
            </Link>
          </div>
        )}
      </div>
    </Page>
  );
}

function Tile({ status }: { status: GroupStatus }): ReactNode {
  const { group, nextAction, openCycleId } = status;
  return (
    <article className="card tile" aria-label={group}>
      <div className="spread">
        <h3>
          <GroupLink name={group} />
        </h3>
        <div className="row">
          <small>{policyTitle(status.policy)}</small>
          <State is={status.state} />
        </div>
      </div>
      <Progress status={status} />
      <p>
        {(openCycleId ?? nextAction) && (
          <strong className="next">
            {openCycleId ? (
              <>
                <CycleLink id={openCycleId} /> is open
              </>
            ) : (
              nextAction && `Next cycle ${fromNow(status, nextAction.at)}: ${triggerName(nextAction.trigger)}`
            )}
          </strong>
        )}
        <span className="muted">
          <Prose text={status.explanation} />
        </span>
      </p>
      <PendingBands status={status} />
    </article>
  );
}

function FeedHealth({ feeds }: { feeds: Feed[] }): ReactNode {
  const healthy = feeds.filter(({ health }) => health === 'ok').length;
  return (
    <Card title={`Feeds: ${healthy} of ${feeds.length} healthy`} actions={<Link to="/feeds">All feeds</Link>}>
      <div className="chips">
        {feeds.slice(0, FEEDS_SHOWN).map(({ name, health }) => (
          <span key={name}>
            <Link to={`/feeds/${name}`}>{name}</Link> <State is={health} />
          </span>
        ))}
      </div>
    </Card>
  );
}
