import type { ReactNode } from 'react';
import type { XAxisProps } from 'recharts';
import { compact, day, DAY_MS, shortDay } from '../ui/format';

export const COLOURS = {
  time: 'var(--time)',
  severity: 'var(--severity)',
  other: 'var(--other)',
  good: 'var(--good)',
  bad: 'var(--bad)',
  text: 'var(--text)',
  muted: 'var(--muted)',
  line: 'var(--line)',
  edge: 'var(--edge)',
  surface: 'var(--surface)',
};

export const AXIS = { stroke: COLOURS.line, tick: { fill: COLOURS.muted }, tickLine: false };
export const GRID = { stroke: COLOURS.line, vertical: false };
export const MARGIN = { top: 20, right: 14, bottom: 0, left: 0 };
export const DASHES = '5 4';

const MAX_TICKS = 10;

/** Ticks fall on midnights, a round number of days apart. */
export function timeAxis(start: number, end: number): XAxisProps {
  const leastDays = (end - start) / DAY_MS / MAX_TICKS;
  const stepMs = ([1, 2, 7, 14, 28].find((days) => days >= leastDays) ?? Math.ceil(leastDays)) * DAY_MS;
  const first = Math.ceil(start / DAY_MS) * DAY_MS;
  const ticks = Array.from(
    { length: Math.floor((end - first) / stepMs) + 1 },
    (_, index) => first + index * stepMs,
  );
  const tickFormatter = end - start > 300 * DAY_MS ? day : shortDay;
  return {
    type: 'number',
    domain: [start, end],
    allowDataOverflow: true,
    ticks,
    tickFormatter,
    minTickGap: 24,
  };
}

/** Ticks fall on 1, 2 and 5 times a power of ten, or only on the powers over a wide range. */
export function logAxis(
  values: number[],
): Pick<XAxisProps, 'type' | 'scale' | 'domain' | 'ticks' | 'tickFormatter'> {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const lowest = Math.floor(Math.log10(low));
  const ticks = Array.from(
    { length: Math.ceil(Math.log10(high)) - lowest + 1 },
    (_, index) => 10 ** (lowest + index),
  )
    .flatMap((power) => (high / low > 500 ? [power] : [power, 2 * power, 5 * power]))
    .filter((tick) => tick >= low && tick <= high);
  return { type: 'number', scale: 'log', domain: [low, high], ticks, tickFormatter: compact };
}

export function axisTitle(value: string): { value: string; position: 'insideBottom'; fill: string } {
  return { value, position: 'insideBottom', fill: COLOURS.muted };
}

export interface Key {
  label: string;
  colour: string;
  shape?: 'dashed' | 'dot' | 'area';
}

export function Legend({ keys }: { keys: (Key | false)[] }): ReactNode {
  return (
    <figcaption className="legend">
      {keys
        .filter((key) => key !== false)
        .map(({ label, colour, shape }) => (
          <span key={label}>
            <i className={shape} style={{ color: colour }} />
            {label}
          </span>
        ))}
    </figcaption>
  );
}

/** A tooltip's content, from the row under the pointer or the keyboard. */
export function tipOf<Row>(
  describe: (row: Row) => [title: string, text: string],
): (props: { payload: readonly { payload?: Row }[] }) => ReactNode {
  return function Tip({ payload }) {
    const row = payload[0]?.payload;
    if (!row) return null;
    const [title, text] = describe(row);
    return (
      <div className="tip" role="status">
        <strong>{title}</strong>
        <br />
        {text}
      </div>
    );
  };
}

/** Lengths side by side, on a scale on which `whole` fills the width. The numbers stand beside it as text. */
export function Bar({
  parts,
  whole,
}: {
  parts: { value: number; colour: string }[];
  whole: number;
}): ReactNode {
  return (
    <div className="bar" aria-hidden>
      {parts.map(({ value, colour }, index) => (
        <span key={index} style={{ width: `${(100 * value) / (whole || 1)}%`, background: colour }} />
      ))}
    </div>
  );
}
