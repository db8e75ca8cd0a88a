// Summing up measurements and printing them.
import { cpus, loadavg } from 'node:os';

export const percentile = (values, share) =>
  values.toSorted((a, b) => a - b)[Math.ceil(values.length * share) - 1];

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[Math.floor((sorted.length - 1) / 2)] + sorted[Math.floor(sorted.length / 2)]) / 2;
}

export async function milliseconds(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

function cell(value) {
  if (typeof value !== 'number') return value ?? '';
  const digits =
    value >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: value >= 1 ? 3 : 2 };
  return value.toLocaleString('en-US', digits);
}

/** A Markdown table with a column for each field of the first row. */
export function printTable(title, rows) {
  const names = Object.keys(rows[0]);
  const lines = [
    names,
    names.map((name) => (typeof rows[0][name] === 'number' ? '--:' : '---')),
    ...rows.map((row) => names.map((name) => cell(row[name]))),
  ];
  console.log(`\n### ${title}\n\n${lines.map((cells) => `| ${cells.join(' | ')} |`).join('\n')}`);
}

export function printMachine() {
  const machine = `Node ${process.version}, ${cpus().length} x ${cpus()[0].model}`;
  console.log(`\n${machine}, load average ${loadavg()[0].toFixed(1)}, ${Math.round(process.uptime())} s.`);
}
