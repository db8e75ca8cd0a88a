import { type ReactNode, useState } from 'react';
import { Link, useNavigate, useSearchParams } from 'react-router';
import { advisories } from '#libs/phrases';
import { api, named } from '../api/client';
import { useAction, usePreview, useRead } from '../api/hooks';
import { useAllFeeds } from '../api/reads';
import type { Costs, Feed, GroupStatus } from '../api/types';
import { AddFeed } from '../feeds/add-feed';
import { whyUnwell } from '../feeds/health';
import { describeEstimates } from '../tuning/estimates';
import { useCan } from '../shell/session';
import { Input, NameInput, optionsOf, Select, submitted } from '../ui/fields';
import { figure } from '../ui/format';
import { Card, Page } from '../ui/page';
import { Failure, Loaded, Notice, Notices } from '../ui/states';
import { Prose } from '../ui/text';
import { whenToPatch } from '../ui/words';
import { CostHelper } from './cost-helper';

/** The estimates do not depend on the costs, so any will do to learn them. */
const ANY_COSTS = { setup: 1, disruption: 1 };

export function SetupPage(): ReactNode {
  const [search, setSearch] = useSearchParams();
  const feed = search.get('feed');
  const isAdmin = useCan('administer');
  const parent = feed ? { to: '/setup', title: 'Another feed' } : { to: '/', title: 'Overview' };
  return (
    <Page title="New group" parent={parent} badge={<span className="muted">Step {feed ? 2 : 1} of 2</span>}>
      {!isAdmin && <Notice tone="warn">Only an admin can make a group.</Notice>}
      {isAdmin &&
        (feed ? <GroupStep name={feed} /> : <FeedStep onChosen={(name) => setSearch({ feed: name })} />)}
    </Page>
  );
}

function FeedStep({ onChosen }: { onChosen: (name: string) => void }): ReactNode {
  const names = useAllFeeds().data?.items.map(({ name }) => name) ?? [];
  return (
    <div className="stack narrow">
      <Card
        title="Where do the advisories come from?"
        lead="A group is a set of machines that are patched together. It follows one feed or more."
      >
        <AddFeed advisoriesOnly onAdded={onChosen} />
      </Card>
      {names.length > 0 && (
        <Card title="Or use a feed that you have">
          <form className="page-head" onSubmit={submitted(({ feed = '' }) => onChosen(feed))}>
            <Select label="Feed" name="feed" options={optionsOf(names)} />
            <button>Use this feed</button>
          </form>
        </Card>
      )}
    </div>
  );
}

function GroupStep({ name }: { name: string }): ReactNode {
  const query = useRead(['feed', name], () => api.GET('/api/v1/feeds/{name}', named(name)));
  return <Loaded query={query}>{(feed) => <GroupForm feed={feed} />}</Loaded>;
}

function GroupForm({ feed }: { feed: Feed }): ReactNode {
  const navigate = useNavigate();
  const [since, setSince] = useState('');
  const [ecosystem, setEcosystem] = useState('');
  const [costs, setCosts] = useState<Costs | null>(null);

  const scope = {
    feeds: [feed.name],
    since: since || undefined,
    filters: { ecosystems: ecosystem ? [ecosystem] : [] },
  };
  const key = ['preview', feed.lastSuccessAt];
  const basis = usePreview(key, { ...scope, costs: ANY_COSTS }, (body) =>
    api.POST('/api/v1/groups/preview', { body }),
  );
  const plan = usePreview(key, costs && { ...scope, costs }, (body) =>
    api.POST('/api/v1/groups/preview', { body }),
  );
  const create = useAction(
    (body: typeof scope & { name: string; costs: Costs }) => api.POST('/api/v1/groups', { body }),
    ({ name }) => navigate(`/groups/${name}`),
  );

  return (
    <form
      className="halves"
      onSubmit={submitted(({ name = '' }) => costs && create.mutate({ ...scope, name, costs }))}
    >
      <div className="stack">
        <Card title="Which machines?">
          <NameInput label="Group name" placeholder="web" />
          {feed.ecosystems.length > 1 && (
            <Select
              label="What they run"
              options={{ '': 'Everything in the feed', ...optionsOf(feed.ecosystems) }}
              value={ecosystem}
              onChange={setEcosystem}
            />
          )}
          <Input
            label="Last fully patched"
            type="date"
            hint="Later advisories are pending. Empty means yesterday."
            value={since}
            onChange={({ target }) => setSince(target.value)}
          />
        </Card>
        <Card
          title="What does a cycle cost?"
          lead="Rough figures will do, in any one currency. You can tune them later."
        >
          <Loaded query={basis}>
            {({ estimates }) => <CostHelper estimates={estimates} onCosts={setCosts} />}
          </Loaded>
        </Card>
      </div>
      <div>
        <Card title="Your first plan" isBehind={plan.isFetching}>
          <FeedNews feed={feed} />
          <Failure error={basis.error ? null : plan.error} />
          {plan.data ? (
            <Plan status={plan.data} />
          ) : (
            <p className="muted">It appears here once the costs are known.</p>
          )}
          <Failure error={create.error} />
          <div className="row end">
            <button className="primary" disabled={!costs || create.isPending}>
              Create group
            </button>
          </div>
        </Card>
      </div>
    </form>
  );
}

function FeedNews({ feed }: { feed: Feed }): ReactNode {
  const link = <Link to={`/feeds/${feed.name}`}>{feed.name}</Link>;
  if (feed.health === 'failing')
    return (
      <Notice tone="bad">
        The feed {link} is failing. {whyUnwell(feed)}
      </Notice>
    );
  if (!feed.lastSuccessAt && feed.kind !== 'push')
    return (
      <Notice tone="busy">
        The feed {link} is loading. The plan is better once it has: wait here. {feed.progress}
      </Notice>
    );
  return (
    <p className="muted">
      From the {advisories(feed.advisoryCount)} of {link}.
    </p>
  );
}

function Plan({ status }: { status: GroupStatus }): ReactNode {
  return (
    <>
      <p className="answer">
        <strong>Patch {whenToPatch(status.thresholds)}.</strong>
      </p>
      <p>
        <Prose text={status.explanation} />
      </p>
      <p className="muted">
        {describeEstimates(status.estimates)}
        {status.costPerDay !== null &&
          ` Cycles and waiting together then cost about ${figure(status.costPerDay)} a day.`}
      </p>
      <Notices tone="warn" texts={status.warnings} />
      <p className="muted">
        Nothing is patched yet: a cycle waits for a person until you choose an executor.
      </p>
    </>
  );
}
