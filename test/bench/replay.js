// Times a replay of every policy, and with --compare prices them on each history.
// Run it with `PATCHTIDE_FEEDS_DIR=... node test/bench/replay.js [--compare]` after a build.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { DAY_MS } from '#libs/clock';
import { hindsight, replay } from '#libs/replay';
import { HABIT_KINDS, STRATEGY_KINDS } from '#libs/strategy';
import { printMachine, printTable } from './figures.js';

const LIMIT_MS = 5000;
const WEIGHTS = { low: 1, medium: 5, moderate: 5, high: 25, important: 25, critical: 125 };
const CYCLE_DAYS = [5, 10, 21];

/** History, first month, month after the last, and setup costs unless they follow from `CYCLE_DAYS`. */
const SETS = {
  reference: [
    ['almalinux9', '2023-06', '2026-06', [220, 870, 4000]],
    ['msrc-microsoft', '2023-06', '2026-06', [2300, 9300, 43000]],
    ['rustsec', '2023-06', '2026-06', [51, 210, 940]],
    ['cisa-ics', '2023-06', '2026-06', [1400, 5700, 26000]],
  ],
  earlier: [
    ['msrc-microsoft', '2020-06', '2023-06'],
    ['cisa-ics', '2020-06', '2023-06'],
    ['rustsec', '2020-06', '2023-06'],
  ],
  'bulk loads': [
    ['msrc-azure-linux', '2023-06', '2026-06'],
    ['go', '2023-06', '2026-06'],
  ],
  'held out': [
    ['pypa', '2021-06', '2024-06'],
    ['cisa-kev', '2022-08', '2025-08'],
    ['almalinux10', '2025-08', '2026-08'],
    ['msrc-microsoft', '2017-06', '2020-06'],
    ['cisa-ics', '2017-06', '2020-06'],
  ],
};

function bandOf(cvss) {
  const score = cvss === '' ? 5 : Number(cvss);
  return score < 4 ? 'low' : score < 7 ? 'medium' : score < 9 ? 'high' : 'critical';
}

function inputsOf([name, firstMonth, endMonth, setupCosts]) {
  const file = join(process.env.PATCHTIDE_FEEDS_DIR, 'history', `${name}.csv`);
  const arrivals = parse(readFileSync(file), { columns: true }).map(({ published, cvss, label }) => {
    const severity = WEIGHTS[label.toLowerCase()] ?? WEIGHTS[bandOf(cvss)];
    return { at: Date.parse(published), severity, isCritical: severity === WEIGHTS.critical };
  });
  const [from, to] = [Date.parse(firstMonth), Date.parse(endMonth)];
  const total = arrivals.reduce((sum, { at, severity }) => (at >= from && at < to ? sum + severity : sum), 0);
  const setupFor = (days) => Number((((total / ((to - from) / DAY_MS)) * days ** 2) / 2).toPrecision(2));
  return (setupCosts ?? CYCLE_DAYS.map(setupFor)).flatMap((setup) =>
    [setup / 4, setup].map((disruption) => ({ arrivals, from, to, costs: { setup, disruption } })),
  );
}

function printTimes() {
  const rows = inputsOf(SETS.reference[1]).map((input) => {
    const startedAt = performance.now();
    for (const kind of STRATEGY_KINDS) replay(kind, input);
    hindsight(input);
    const elapsedMs = performance.now() - startedAt;
    if (elapsedMs > LIMIT_MS) process.exitCode = 1;
    return { Setup: input.costs.setup, Disruption: input.costs.disruption, 'Time, ms': elapsedMs };
  });
  printTable('Three years of msrc-microsoft under every policy and hindsight', rows);
  printMachine();
}

function ratiosOf(input) {
  const best = hindsight(input).cost;
  const ratio = (kind) => replay(kind, input).cost / best;
  return {
    calendar: Math.min(...HABIT_KINDS.map(ratio)),
    hybrid: ratio('hybrid'),
    adaptive: ratio('adaptive'),
  };
}

function printRow(label, rows) {
  const mean = (name) => Math.exp(rows.reduce((sum, row) => sum + Math.log(row[name]), 0) / rows.length);
  const worst = Math.max(
    ...rows.map(({ calendar, hybrid, adaptive }) => adaptive / Math.min(calendar, hybrid)),
  );
  const figures = [mean('calendar'), mean('hybrid'), mean('adaptive'), worst];
  console.log(label.padEnd(40) + figures.map((figure) => figure.toFixed(3).padStart(10)).join(''));
}

function printComparison() {
  console.log(
    ''.padEnd(40) + ['calendar', 'hybrid', 'adaptive', 'worst'].map((name) => name.padStart(10)).join(''),
  );
  for (const [set, periods] of Object.entries(SETS)) {
    const all = periods.flatMap((period) => {
      const rows = inputsOf(period).map(ratiosOf);
      printRow(period.slice(0, 3).join(' '), rows);
      return rows;
    });
    printRow(`all ${set}`, all);
  }
}

if (!process.env.PATCHTIDE_FEEDS_DIR)
  console.log(
    '\nThe replay benchmark was not run: set PATCHTIDE_FEEDS_DIR to the folder of real vendor files.',
  );
else if (process.argv.includes('--compare')) printComparison();
else printTimes();
