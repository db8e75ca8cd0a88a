import type { ReactNode } from 'react';
import { useSearchParams } from 'react-router';
import {
  Area,
  CartesianGrid,
  ComposedChart,
  Line,
  ReferenceArea,
  ReferenceDot,
  ReferenceLine,
  Tooltip,
  XAxis,
  YAxis,
} from 'recharts';
import { advisories, counted } from '#libs/phrases';
import { api } from '../api/client';
import { useRead } from '../api/hooks';
import type { Answer, GroupStatus } from '../api/types';
import { AXIS, COLOURS, DASHES, GRID, Legend, MARGIN, timeAxis, tipOf } from '../charts/parts';
import { Switch } from '../ui/fields';
import { compact, day, DAY_MS, figure, isoDay, moment } from '../ui/format';
import { Card } from '../ui/page';
import { Loaded } from '../ui/states';
import { nowOf } from './progress';

type Timeline = Answer<'getTimeline'>;

interface Step {
  at: number;
  severity: number | null;
  pendingCount: number;
  threshold: number | null;
}

const SPANS = { '30': '30 days', '90': '90 days', '365': 'A year' };
/** A date further ahead would squeeze the history out of the picture. */
const MAX_AHEAD_MS = 120 * DAY_MS;

const MAX_HEADROOM = 3;

const CYCLE_MARKS = {
  planned: { label: 'Planned cycle', colour: COLOURS.time },
  early: { label: 'Other cycle', colour: COLOURS.other },
  failed: { label: 'Did not succeed', colour: COLOURS.bad },
};

export function Staircase({ status }: { status: GroupStatus }): ReactNode {
  const [search, setSearch] = useSearchParams();
  const span = (['30', '365'] as const).find((days) => days === search.get('days')) ?? '90';
  const name = status.group;
  const from = isoDay(nowOf(status) - Number(span) * DAY_MS);
  const query = useRead(['timeline', name, from], () =>
    api.GET('/api/v1/groups/{name}/timeline', { params: { path: { name }, query: { from } } }),
  );
  const show = (days: string): void =>
    setSearch({ ...Object.fromEntries(search), days }, { preventScrollReset: true });
  return (
    <Card
      title="Cumulative severity"
      lead={query.data && summarise(query.data)}
      actions={<Switch label="Period" options={SPANS} value={span} onChange={show} />}
    >
      <Loaded query={query}>{(timeline) => <Chart timeline={timeline} status={status} />}</Loaded>
    </Card>
  );
}

function summarise({ from, cycles }: Timeline): string {
  const opened = cycles.filter(({ state }) => state !== 'skipped');
  if (opened.length === 0) return 'Each advisory adds a step, and a cycle brings the line back down.';
  const planned = opened.filter(({ trigger }) => trigger === 'time').length;
  return `${counted(opened.length, 'cycle')} since ${day(from)}: ${planned} on the planned date, ${opened.length - planned} for another reason.`;
}

function markOf({ state, trigger }: Timeline['cycles'][number]): keyof typeof CYCLE_MARKS {
  if (['failed', 'partial', 'interrupted', 'cancelled', 'rejected'].includes(state)) return 'failed';
  return trigger === 'time' ? 'planned' : 'early';
}

/** What the log recorded, then the present, then the threshold alone up to `end`. */
function stepsOf({ points, comingThresholds, now }: Timeline, status: GroupStatus, end: number): Step[] {
  const { cumulativeSeverity, pendingCount, thresholds } = status;
  const present = {
    at: Date.parse(now),
    severity: cumulativeSeverity,
    pendingCount,
    threshold: thresholds.severity ?? null,
  };
  const coming = comingThresholds
    .map(({ at, threshold }) => ({ ...present, at: Date.parse(at), severity: null, threshold }))
    .filter(({ at }) => at < end);
  return [
    ...points.map((point) => ({ ...point, at: Date.parse(point.at), severity: point.cumulativeSeverity })),
    present,
    ...coming,
    { ...(coming.at(-1) ?? present), at: end, severity: null },
  ];
}

/** A threshold can be so high, where disruption is dear or the date is near, that drawing it would flatten the staircase. */
function ceilingOf(steps: Step[], { estimates, nextPlannedAt, clockStartedAt }: GroupStatus): number {
  if (!nextPlannedAt) return Infinity;
  const plannedDays = (Date.parse(nextPlannedAt) - Date.parse(clockStartedAt)) / DAY_MS;
  const usualPeak = estimates.arrivalsPerDay * estimates.meanSeverity * plannedDays;
  return MAX_HEADROOM * Math.max(usualPeak, ...steps.map(({ severity }) => severity ?? 0));
}

const Tip = tipOf<Step>(({ at, severity, pendingCount, threshold }) => [
  moment(at),
  [
    severity !== null && `${figure(severity)} from ${advisories(pendingCount)}.`,
    threshold !== null && `Threshold ${figure(threshold)}.`,
  ]
    .filter(Boolean)
    .join(' '),
]);

function Chart({ timeline, status }: { timeline: Timeline; status: GroupStatus }): ReactNode {
  const [start, now] = [Date.parse(timeline.from), Date.parse(timeline.now)];
  const plannedAt = Date.parse(status.nextPlannedAt ?? '');
  const last = Math.min(Math.max(now, plannedAt || now), now + MAX_AHEAD_MS);
  const end = last + ((last - start) * 0.05 || DAY_MS);
  const steps = stepsOf(timeline, status, end);
  const ceiling = ceilingOf(steps, status);
  const drawnThreshold = ({ threshold }: Step): number | null =>
    threshold !== null && threshold <= ceiling ? threshold : null;
  const threshold = status.thresholds.severity ?? 0;
  const cycles = timeline.cycles.filter(({ state }) => state !== 'skipped');
  const marks = new Set(cycles.map(markOf));
  const isDateShown = plannedAt >= start && plannedAt <= end;
  const shade = (from: string, until: string, fill: string, fillOpacity: number): ReactNode => (
    <ReferenceArea
      key={from + until + fill}
      x1={Math.max(start, Date.parse(from))}
      x2={Math.min(end, Date.parse(until))}
      fill={fill}
      fillOpacity={fillOpacity}
      stroke={fill}
      strokeOpacity={fillOpacity}
    />
  );
  return (
    <figure>
      <ComposedChart
        responsive
        width="100%"
        height={270}
        data={steps}
        margin={MARGIN}
        aria-label="Cumulative severity over time"
      >
        <CartesianGrid {...GRID} />
        <XAxis {...AXIS} dataKey="at" {...timeAxis(start, end)} />
        <YAxis {...AXIS} axisLine={false} width={44} tickFormatter={compact} niceTicks="snap125" />
        {timeline.windows.map((window) => shade(window.start, window.end, COLOURS.good, 0.25))}
        {timeline.freezes.map((freeze) => shade(freeze.from, freeze.until, COLOURS.muted, 0.15))}
        <Area
          type="stepAfter"
          dataKey="severity"
          stroke={COLOURS.severity}
          strokeWidth={2}
          fill={COLOURS.severity}
          fillOpacity={0.14}
          isAnimationActive={false}
        />
        <Line
          type="stepAfter"
          dataKey={drawnThreshold}
          stroke={COLOURS.muted}
          strokeWidth={1.5}
          strokeDasharray={DASHES}
          dot={false}
          activeDot={false}
          isAnimationActive={false}
        />
        {isDateShown && (
          <ReferenceLine
            x={plannedAt}
            stroke={COLOURS.time}
            strokeWidth={1.5}
            strokeDasharray={DASHES}
            label={{ value: 'planned', position: 'top', fill: COLOURS.muted }}
          />
        )}
        <ReferenceDot
          x={now}
          y={status.cumulativeSeverity}
          r={4.5}
          fill={COLOURS.severity}
          stroke={COLOURS.surface}
        />
        {cycles.map((cycle) => (
          <ReferenceDot
            key={cycle.id}
            x={Date.parse(cycle.createdAt)}
            y={cycle.cumulativeSeverity}
            r={5.5}
            fill={CYCLE_MARKS[markOf(cycle)].colour}
            stroke={COLOURS.surface}
            strokeWidth={1.5}
          />
        ))}
        <Tooltip content={Tip} isAnimationActive={false} />
      </ComposedChart>
      <Legend
        keys={[
          { label: 'Cumulative severity', colour: COLOURS.severity },
          steps.some((step) => drawnThreshold(step) !== null) && {
            label: 'Threshold',
            colour: COLOURS.muted,
            shape: 'dashed',
          },
          isDateShown && { label: 'Planned date', colour: COLOURS.time, shape: 'dashed' },
          ...[...marks].sort().map((mark) => ({ ...CYCLE_MARKS[mark], shape: 'dot' as const })),
          timeline.windows.length > 0 && { label: 'Window', colour: COLOURS.good, shape: 'area' },
          timeline.freezes.length > 0 && { label: 'Freeze', colour: COLOURS.muted, shape: 'area' },
        ]}
      />
      {threshold > ceiling && <small>The threshold, {figure(threshold)}, is far above this picture.</small>}
    </figure>
  );
}
