import type { Advisory, Affected } from '#libs/feeds';
import { type Rating, worseRating } from './repeats.js';

/**
 * One advisory from its entries in several bulletins. It was published with the first of them, and a fix that
 * only a later one gives is dated by that one, so that a group patched in between still gets it.
 */
export function combineBulletins<Item extends Advisory>(entries: Item[]): Item {
  const inOrder = (time: 'published' | 'modified'): Item[] =>
    entries.toSorted((one, other) => (orderKey(one, time) < orderKey(other, time) ? -1 : 1));
  const byRevision = inOrder('modified');
  const byPublication = inOrder('published');
  const published = byPublication.find((entry) => entry.published)?.published ?? null;

  const firstGiven = new Map<string, string | null>();
  for (const entry of byPublication.toReversed())
    for (const product of entry.affected) firstGiven.set(fixKey(product), entry.published);
  const products = new Map<string, Affected>();
  for (const product of byRevision.flatMap(({ affected }) => affected)) {
    if (!product.hasFix && products.get(productKey(product))?.hasFix) continue;
    const givenAt = product.hasFix ? (firstGiven.get(fixKey(product)) ?? null) : null;
    products.set(productKey(product), { ...product, fixedAt: givenAt === published ? null : givenAt });
  }

  const scored = byRevision.toSorted((one, other) => (one.cvss ?? -1) - (other.cvss ?? -1)).at(-1) as Item;
  const { band, vendorSeverity } = byRevision.reduce<Rating>(worseRating, scored);
  return {
    ...(byRevision.at(-1) as Item),
    band,
    vendorSeverity,
    cvss: scored.cvss,
    cvssVector: scored.cvssVector,
    published,
    hasFix: entries.some(({ hasFix }) => hasFix),
    affected: [...products.keys()].sort().map((key) => products.get(key) as Affected),
  };
}

function orderKey(entry: Advisory, time: 'published' | 'modified'): string {
  return `${entry[time] ?? ''} ${entry.bulletin ?? ''}`;
}

function productKey({ ecosystem, package: name, product }: Affected): string {
  return JSON.stringify([ecosystem, name, product]);
}

function fixKey(product: Affected): string {
  return JSON.stringify([
    productKey(product),
    product.hasFix,
    product.ranges.map(({ fixed }) => fixed),
    product.kbs,
  ]);
}
