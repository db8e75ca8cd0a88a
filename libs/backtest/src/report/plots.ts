import { DAY_MS } from '#libs/clock';
import { amount } from '#libs/phrases';
import type { Backtest } from '../schemas.js';
import { money, type Row } from '../summary.js';
import { type Markup, markup } from './markup.js';

const WIDTH = 960;
const LEFT = 130;
const RIGHT = 80;
const SPAN = WIDTH - LEFT - RIGHT;
const ROW_HEIGHT = 26;
const ARRIVALS_HEIGHT = 130;
const AXIS_HEIGHT = 24;
const MAX_DATE_LABELS = 9;
const PARTS = [
  ['setup', 'setupCost'],
  ['disruption', 'disruptionCost'],
  ['exposure', 'exposureCost'],
] as const;

function figure(label: string, height: number, content: Markup[]): Markup {
  return markup`<svg viewBox="0 0 ${WIDTH} ${height}" role="img" aria-label="${label}">${content}</svg>`;
}

function rowLabel(text: string, top: number): Markup {
  return markup`<text x="${LEFT - 10}" y="${top + 17}" text-anchor="end">${text}</text>`;
}

/** One stacked bar for each policy. */
export function costPlot(rows: Row[]): Markup {
  const scale = SPAN / (Math.max(...rows.map(({ cost }) => cost)) || 1);
  const bars = rows.map((row, index) => {
    const top = index * ROW_HEIGHT;
    let end = LEFT;
    const parts = PARTS.map(([name, field]) => {
      const start = end;
      end += row[field] * scale;
      return markup`<rect class="${name}" x="${start}" y="${top + 4}" width="${end - start}" height="18"><title>${name}: ${money(row[field])}</title></rect>`;
    });
    return markup`${rowLabel(row.name, top)}${parts}<text x="${end + 6}" y="${top + 17}">${money(row.cost)}</text>`;
  });
  return figure('The cost of each policy', rows.length * ROW_HEIGHT, bars);
}

/** The severity that arrived each week and, on the same dates, a tick for each cycle of each policy. */
export function timelinePlot({ weeklySeverity, ...period }: Backtest, rows: Row[]): Markup {
  const [from, to] = [Date.parse(period.from), Date.parse(period.to)];
  const xOf = (at: number): number => LEFT + (SPAN * (Math.min(at, to) - from)) / (to - from);
  const peak = Math.max(...weeklySeverity);
  const bottom = ARRIVALS_HEIGHT + 8 + rows.length * ROW_HEIGHT;

  const weeks = weeklySeverity.map((severity, week) => {
    const start = from + week * 7 * DAY_MS;
    const height = ((ARRIVALS_HEIGHT - 8) * severity) / (peak || 1);
    const width = Math.max(0.5, 0.85 * (xOf(start + 7 * DAY_MS) - xOf(start)));
    return markup`<rect class="exposure" x="${xOf(start)}" y="${ARRIVALS_HEIGHT - height}" width="${width}" height="${height}"><title>Week from ${dayOf(start)}: ${amount(severity)}</title></rect>`;
  });
  const cycles = rows.map(({ name, log, cycles: count }, index) => {
    const top = ARRIVALS_HEIGHT + 8 + index * ROW_HEIGHT;
    const ticks = (planned: boolean): Markup[] =>
      log
        .filter((cycle) => cycle.planned === planned)
        .map(({ at }) => markup`M${xOf(Date.parse(at))} ${top + 5}v16`);
    const total = count > log.length ? `${amount(count)} (cut)` : amount(count);
    return markup`${rowLabel(name, top)}<path class="planned" d="${ticks(true)}"/><path class="unplanned" d="${ticks(false)}"/><text x="${LEFT + SPAN + 8}" y="${top + 17}">${total}</text>`;
  });
  const axis = datesToLabel(from, to).map(
    (at) =>
      markup`<path class="grid" d="M${xOf(at)} 0V${bottom}"/><text x="${xOf(at)}" y="${bottom + 16}" text-anchor="middle">${dayOf(at)}</text>`,
  );
  const scale = [
    rowLabel(money(peak), -4),
    rowLabel('severity a week', ARRIVALS_HEIGHT / 2 - 12),
    rowLabel('0', ARRIVALS_HEIGHT - 17),
  ];
  return figure('Arrivals and cycles over time', bottom + AXIS_HEIGHT, [
    ...axis,
    ...scale,
    ...weeks,
    ...cycles,
  ]);
}

function dayOf(at: number): string {
  return new Date(at).toISOString().slice(0, 10);
}

/** Firsts of months, thinned to fit. A period with fewer than two gets its own ends. */
function datesToLabel(from: number, to: number): number[] {
  const firsts: number[] = [];
  const [year, month] = [new Date(from).getUTCFullYear(), new Date(from).getUTCMonth()];
  for (let later = 0; Date.UTC(year, month + later) <= to; later++)
    firsts.push(Date.UTC(year, month + later));
  const inside = firsts.filter((at) => at >= from);
  const step = Math.ceil(inside.length / MAX_DATE_LABELS);
  return inside.length < 2 ? [from, to] : inside.filter((_, index) => index % step === 0);
}
