import type { Advisory } from '#libs/feeds';
import { highestBand } from '#libs/patches';

/** Two records with this key are not revisions of each other: nothing says which is the later. */
export function repeatKey({ id, modified, bulletin }: Advisory): string {
  // Joined into one flat string: a template's result keeps all its parts alive, for every record of a release.
  return [modified, bulletin, id].join(' ');
}

/** A list often gives one row for each package. Keeping only the last would hide the others from a filter. */
export function combineRepeats<Item extends Advisory>(first: Item, second: Item): Item {
  const union = <Value>(values: Value[]): Value[] =>
    [...new Set(values.map((value) => JSON.stringify(value)))]
      .sort()
      .map((json) => JSON.parse(json) as Value);
  return {
    ...second,
    ...worseRating(first, second),
    aliases: union([...first.aliases, ...second.aliases]),
    upstream: union([...first.upstream, ...second.upstream]),
    cves: union([...first.cves, ...second.cves]),
    hasFix: first.hasFix || second.hasFix,
    affected: union([...first.affected, ...second.affected]),
  };
}

export type Rating = Pick<Advisory, 'band' | 'cvss' | 'cvssVector' | 'vendorSeverity'>;

export function worseRating(first: Rating, second: Rating): Rating {
  const isSecondWorse =
    first.band === second.band
      ? (second.cvss ?? -1) > (first.cvss ?? -1)
      : second.band === highestBand([first, second]);
  const { band, cvss, cvssVector, vendorSeverity } = isSecondWorse ? second : first;
  return { band, cvss, cvssVector, vendorSeverity };
}
