import type { ReactNode } from 'react';
import {
  Area,
  CartesianGrid,
  ComposedChart,
  Line,
  ReferenceDot,
  ReferenceLine,
  Tooltip,
  XAxis,
  YAxis,
} from 'recharts';
import type { Answer } from '../api/types';
import { AXIS, axisTitle, COLOURS, DASHES, GRID, Legend, logAxis, MARGIN, tipOf } from '../charts/parts';
import { compact, figure } from '../ui/format';
import { Card } from '../ui/page';

type Tuning = Answer<'getTuning'>;

interface Point {
  threshold: number;
  alone: number;
  hybrid: number;
}

const LINE = { dot: false, strokeWidth: 2, isAnimationActive: false };

export function Curves({ tuning: { curves, whatIf } }: { tuning: Tuning }): ReactNode {
  const { days, severity } = whatIf.thresholds;
  return (
    <Card
      title="Cost curves"
      lead="The expected cost a day as one threshold moves. Too low pays for needless cycles, too high for exposure."
    >
      <div className="charts">
        <Curve
          title="Days between cycles"
          alone={{ label: 'Time', colour: COLOURS.time }}
          points={curves.byDays.map((point) => ({
            threshold: point.days,
            alone: point.time,
            hybrid: point.hybrid,
          }))}
          chosen={days}
        />
        <Curve
          title="Severity threshold"
          alone={{ label: 'Total severity', colour: COLOURS.severity }}
          points={curves.bySeverity.map((point) => ({
            threshold: point.severity,
            alone: point.total,
            hybrid: point.hybrid,
          }))}
          chosen={severity}
        />
      </div>
    </Card>
  );
}

interface CurveProps {
  title: string;
  /** The policy that has only this threshold. */
  alone: { label: string; colour: string };
  points: Point[];
  chosen?: number | null;
}

const CurveTip = tipOf<Point>(({ threshold, alone, hybrid }) => [
  `At ${figure(threshold)}`,
  `${figure(alone)} a day alone, ${figure(hybrid)} in the hybrid`,
]);

function Curve({ title, alone, points, chosen }: CurveProps): ReactNode {
  const thresholds = points.map(({ threshold }) => threshold);
  const isMarked =
    typeof chosen === 'number' && chosen >= Math.min(...thresholds) && chosen <= Math.max(...thresholds);
  return (
    <figure>
      <ComposedChart
        responsive
        width="100%"
        height={220}
        data={points}
        margin={MARGIN}
        aria-label={`Cost a day by ${title.toLowerCase()}`}
      >
        <CartesianGrid {...GRID} />
        <XAxis {...AXIS} dataKey="threshold" {...logAxis(thresholds)} height={42} label={axisTitle(title)} />
        <YAxis
          {...AXIS}
          axisLine={false}
          width={44}
          domain={['auto', 'auto']}
          tickFormatter={compact}
          niceTicks="snap125"
        />
        <Line {...LINE} dataKey="alone" stroke={alone.colour} />
        <Line {...LINE} dataKey="hybrid" stroke={COLOURS.other} />
        {isMarked && (
          <ReferenceLine
            x={chosen}
            stroke={COLOURS.muted}
            strokeDasharray={DASHES}
            label={{ value: figure(chosen), position: 'top', fill: COLOURS.text }}
          />
        )}
        <Tooltip content={CurveTip} isAnimationActive={false} />
      </ComposedChart>
      <Legend
        keys={[
          alone,
          { label: 'Hybrid', colour: COLOURS.other },
          isMarked && { label: 'This plan', colour: COLOURS.muted, shape: 'dashed' },
        ]}
      />
    </figure>
  );
}

const BoundaryTip = tipOf<Tuning['boundary']['points'][number]>(({ setupCost, disruptionCost }) => [
  `Setup cost ${figure(setupCost)}`,
  `They break even at a disruption cost of ${figure(disruptionCost)}.`,
]);

export function Boundary({ tuning: { boundary, model, whatIf } }: { tuning: Tuning }): ReactNode {
  const { points, breakEven, side } = boundary;
  // A logarithmic scale has no place for 0.
  const own = model.disruptionCost || breakEven / 100;
  const heights = [...points.map(({ disruptionCost }) => disruptionCost), own / 2, own * 3];
  const [bottom, top] = [Math.min(...heights), Math.max(...heights)];
  const lead =
    `A disruption costs this group ${figure(model.disruptionCost)}, ${side === 'time' ? 'above' : 'not above'} the break-even of ${figure(breakEven)}. ` +
    (side === 'time'
      ? 'So a calendar beats waiting for the severity to add up.'
      : 'So waiting for the severity to add up beats a calendar.');
  const region = { stroke: 'none', fillOpacity: 0.14, activeDot: false, isAnimationActive: false };
  return (
    <Card title="Time against total" lead={lead}>
      <figure>
        <ComposedChart
          responsive
          width="100%"
          height={240}
          data={points}
          margin={{ ...MARGIN, top: 8 }}
          aria-label="Where time beats total severity"
        >
          <XAxis
            {...AXIS}
            dataKey="setupCost"
            {...logAxis(points.map(({ setupCost }) => setupCost))}
            height={42}
            label={axisTitle('Setup cost')}
          />
          <YAxis
            {...AXIS}
            {...logAxis(heights)}
            width={62}
            label={{
              value: 'Disruption cost',
              angle: -90,
              position: 'insideLeft',
              textAnchor: 'middle',
              fill: COLOURS.muted,
            }}
          />
          <Area {...region} dataKey="disruptionCost" baseValue={top} fill={COLOURS.time} />
          <Area {...region} dataKey="disruptionCost" baseValue={bottom} fill={COLOURS.severity} />
          <Line {...LINE} dataKey="disruptionCost" stroke={COLOURS.muted} strokeWidth={1.5} />
          <ReferenceDot
            x={model.setupCost}
            y={own}
            r={6}
            fill={COLOURS.text}
            stroke={COLOURS.surface}
            strokeWidth={2}
            label={{
              value: whatIf.settings.name,
              position: side === 'time' ? 'top' : 'bottom',
              fill: COLOURS.text,
            }}
          />
          <Tooltip content={BoundaryTip} isAnimationActive={false} />
        </ComposedChart>
        <Legend
          keys={[
            { label: 'Time is cheaper', colour: COLOURS.time, shape: 'area' },
            { label: 'Total severity is cheaper', colour: COLOURS.severity, shape: 'area' },
            { label: 'This group', colour: COLOURS.text, shape: 'dot' },
          ]}
        />
      </figure>
    </Card>
  );
}
