import { Counter, Gauge, Registry } from 'prom-client';

type Labels = Record<string, string>;
/** A value that is null or undefined is unknown, and gives no series. */
export type Sample = [labels: Labels, value: number | boolean | null | undefined];

/** The metrics of one scrape. Each starts empty, so a deleted group or feed leaves no series behind. */
export class Scrape {
  readonly registry = new Registry();

  gauge(name: string, help: string, samples: Sample[] | Sample[1]): void {
    this.add(Gauge, name, help, samples);
  }

  counter(name: string, help: string, samples: Sample[] | Sample[1]): void {
    this.add(Counter, name, help, samples);
  }

  private add(
    Kind: typeof Gauge | typeof Counter,
    name: string,
    help: string,
    given: Sample[] | Sample[1],
  ): void {
    const samples: Sample[] = Array.isArray(given) ? given : [[{}, given]];
    const known = samples.filter(([, value]) => value !== null && value !== undefined);
    if (!known[0]) return;
    const metric = new Kind({ name, help, labelNames: Object.keys(known[0][0]), registers: [this.registry] });
    for (const [labels, value] of known) metric.inc(labels, Number(value));
  }
}

export function secondsBetween(
  from: Date | string | null | undefined,
  to: Date | string | null | undefined,
): number | null {
  return from && to ? (new Date(to).getTime() - new Date(from).getTime()) / 1000 : null;
}
