import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { advisories } from '#libs/phrases';
import { api } from '../api/client';
import { useRead } from '../api/hooks';
import type { Cycle, Feed, GroupStatus } from '../api/types';
import { whyUnwell } from '../feeds/health';
import { fromNow } from '../groups/progress';
import { Badge, State } from '../ui/badge';
import { Card } from '../ui/page';
import { Failure } from '../ui/states';
import { Pager, useSlice } from '../ui/table';
import { Prose } from '../ui/text';
import { triggerName } from '../ui/words';

// These are for the groups that the page does not show. Each costs the server an assessment.
const MAX_ALERTING = 25;
const ALERTS_EVERY_MS = 15_000;

interface Concern {
  badge: ReactNode;
  subject: string;
  text: string;
  to: string;
}

function useCycles(state: Cycle['state']): { cycles: Cycle[]; error: Error | null } {
  const { data, error } = useRead(['cycles', 'overview', state], () =>
    api.GET('/api/v1/cycles', { params: { query: { state } } }),
  );
  return { cycles: data?.items ?? [], error };
}

function ofCycle({ id, group, state, advisoryCount, trigger }: Cycle): Concern {
  const text = `Cycle ${id}, ${advisories(advisoryCount)}: ${triggerName(trigger)}.`;
  return { badge: <State is={state} />, subject: group, text, to: `/cycles/${id}` };
}

function ofGroup(status: GroupStatus, listed: Cycle[]): Concern[] {
  const { group, nextDeadline, alerts } = status;
  const about = { subject: group, to: `/groups/${group}` };
  if (nextDeadline?.atRisk) {
    const text = `${nextDeadline.advisory}, due ${fromNow(status, nextDeadline.dueAt)}: ${nextDeadline.basis}.`;
    return [{ ...about, badge: <Badge tone="bad">deadline at risk</Badge>, text }];
  }
  if (listed.some(({ id }) => id === status.openCycleId)) return [];
  return alerts.slice(0, 1).map((text) => ({ ...about, badge: <Badge tone="bad">alert</Badge>, text }));
}

function ofFeed(feed: Feed): Concern[] {
  const text = whyUnwell(feed);
  const badge = <Badge tone={feed.health === 'failing' ? 'bad' : 'warn'}>feed {feed.health}</Badge>;
  return text ? [{ badge, subject: feed.name, text, to: `/feeds/${feed.name}` }] : [];
}

/** What waits for a person. It is absent when nothing does. */
export function Attention({ statuses, feeds }: { statuses: GroupStatus[]; feeds: Feed[] }): ReactNode {
  const proposed = useCycles('proposed');
  const waiting = useCycles('waiting');
  const alerting = useRead(
    ['statuses', 'alerting'],
    () => api.GET('/api/v1/statuses', { params: { query: { alerting: 'true', limit: MAX_ALERTING } } }),
    { everyMs: ALERTS_EVERY_MS },
  );
  const cycles = [...proposed.cycles, ...waiting.cycles];
  const groups = new Map(
    [...(alerting.data?.items ?? []), ...statuses].map((status) => [status.group, status]),
  );
  const concerns = [
    ...cycles.map(ofCycle),
    ...[...groups.values()].flatMap((status) => ofGroup(status, cycles)),
    ...feeds.flatMap(ofFeed),
  ];
  const error = proposed.error ?? waiting.error ?? alerting.error;
  const slice = useSlice(concerns, 6);
  if (concerns.length === 0) return <Failure error={error} />;
  return (
    <Card title="Needs attention">
      <ul className="items">
        {slice.rows.map(({ badge, subject, text, to }) => (
          <li key={to}>
            {badge}
            <p>
              <strong>{subject}</strong>{' '}
              <span className="muted">
                <Prose text={text} />
              </span>
            </p>
            <Link className="button small" to={to} aria-label={`Review ${to.slice(1).replace('s/', ' ')}`}>
              Review
            </Link>
          </li>
        ))}
      </ul>
      {alerting.data?.nextCursor && (
        <small>More groups have alerts than the {MAX_ALERTING} listed here.</small>
      )}
      <Pager {...slice} />
    </Card>
  );
}
