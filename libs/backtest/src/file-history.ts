import { basename, resolve } from 'node:path';
import { DAY_MS } from '#libs/clock';
import { Refusal } from '#libs/errors';
import { type Advisory, readAdvisories, type ReadOptions, UnreadableSourceError } from '#libs/feeds';
import { type DatedRecord, type Terms, toPastPatches, weighWith } from '#libs/groups';
import { combineBulletins, combineRepeats } from '#libs/parsing';
import { groupIntoPatches, lastFixIn } from '#libs/patches';
import { amount, counted } from '#libs/phrases';
import { choosePeriod, startOfDay } from './period.js';
import type { PeriodRequest } from './schemas.js';
import { type Study, toStudy } from './study.js';

interface Contents {
  /** The latest revision of each. */
  advisories: Advisory[];
  rejections: string[];
  hasFacts: boolean;
}

/** A file, folder or archive, counted and weighed as a group would after importing it. */
export async function studyFile(
  path: string,
  terms: Terms,
  request: PeriodRequest & ReadOptions,
  now: Date,
): Promise<Study> {
  const subject = basename(resolve(path));
  const { advisories, rejections, hasFacts } = await readContents(path, request);
  const inForce = advisories.filter(
    ({ withdrawnAt }) => withdrawnAt === null || withdrawnAt > now.toISOString(),
  );
  const fixed = inForce.filter(({ hasFix }) => hasFix);
  const records = fixed.flatMap(toRecord);
  const grouped = groupIntoPatches(records);
  const ratings = new Map(advisories.map(({ id, band, cvss }) => [id, { band, cvss, basis: id }]));
  const patches = toPastPatches(weighWith(terms, grouped, new Map(), ratings));

  const leftOut = Object.entries({
    withdrawn: advisories.length - inForce.length,
    'without a fix': inForce.length - fixed.length,
    'without a date': fixed.length - records.length,
    'that repeat another patch': records.length - grouped.length,
    'below the minimum band': grouped.length - patches.length,
  }).flatMap(([reason, count]) => (count > 0 ? `${amount(count)} ${reason}` : []));
  const notes = [
    leftOut.length > 0 && `Advisories left out: ${leftOut.join(', ')}.`,
    rejections.length > 0 &&
      `${counted(rejections.length, 'entry', 'entries')} could not be read (see \`patchtide inspect\`). The first: ${String(rejections[0])}`,
    (hasFacts || terms.deadlines.preset?.startsWith('cisa')) &&
      'KEV, EPSS and NVD facts are not used for a file. Import them and backtest a group.',
  ].filter((note) => typeof note === 'string');

  // A slip in one year must not stretch the period into the future.
  const last = patches.findLast(({ at }) => at <= now.getTime()) ?? patches.at(-1);
  if (!last) throw new Refusal('unreadable', [`${subject} holds no patch to replay.`, ...notes].join(' '));
  const observedFrom = records.reduce(
    (first, { releasedAt }) => Math.min(first, releasedAt.getTime()),
    last.at,
  );
  const period = choosePeriod(request, { from: observedFrom, to: startOfDay(last.at) + DAY_MS });
  return toStudy({ subject, current: null, notes, patches, observedFrom, ...period }, terms);
}

async function readContents(path: string, options: ReadOptions): Promise<Contents> {
  const latest = new Map<string, Advisory>();
  const inBulletins = new Map<string, string[]>();
  const rejections: string[] = [];
  let hasFacts = false;
  try {
    for await (const reading of readAdvisories(path, options)) {
      if (reading.kind === 'rejected') rejections.push(`${reading.document}: ${reading.reason}`);
      if (reading.kind === 'facts') hasFacts = true;
      if (reading.kind !== 'advisory') continue;
      const { advisory } = reading;
      if (advisory.bulletin === undefined) keepLatest(latest, advisory.id, withLateFixesOnly(advisory));
      // As text, which is smaller and holds on to nothing of the file.
      else inBulletins.set(advisory.id, [...(inBulletins.get(advisory.id) ?? []), JSON.stringify(advisory)]);
    }
  } catch (error) {
    throw error instanceof UnreadableSourceError ? new Refusal('unreadable', error.message) : error;
  }
  for (const [id, texts] of inBulletins) {
    const entries = new Map<string | undefined, Advisory>();
    for (const entry of texts.map((text) => JSON.parse(text) as Advisory))
      keepLatest(entries, entry.bulletin, entry);
    keepLatest(latest, id, withLateFixesOnly(combineBulletins([...entries.values()])));
  }
  return { advisories: [...latest.values()], rejections, hasFacts };
}

function keepLatest<Key>(latest: Map<Key, Advisory>, key: Key, next: Advisory): void {
  const known = latest.get(key);
  if (known?.modified === next.modified) latest.set(key, combineRepeats(known, next));
  else if (!known || (next.modified ?? '') > (known.modified ?? '')) latest.set(key, next);
}

/** The lists of products are most of a large source, and only their late fixes matter here. */
function withLateFixesOnly(advisory: Advisory): Advisory {
  return { ...advisory, affected: advisory.affected.filter(({ fixedAt }) => fixedAt) };
}

/** It arrives with its last fix. Without any date it has no place in a history. */
function toRecord(advisory: Advisory, rowId: number): DatedRecord[] {
  const dates = [advisory.published, lastFixIn(advisory.affected)].flatMap((date) =>
    date ? Date.parse(date) : [],
  );
  if (dates.length === 0) return [];
  const releasedAt = new Date(Math.max(...dates));
  return [
    { ...advisory, rowId, releasedAt, productBands: null, installedEntries: null, isUncheckable: false },
  ];
}
