import type { Affected } from '../../advisory.js';
import { Rejection } from '../../errors.js';
import { bandOf, highestWord } from '../../normalise/band.js';
import { type Score, statedScore } from '../../normalise/cvss.js';
import { parseTime } from '../../normalise/dates.js';
import type { Warn } from '../../normalise/draft.js';
import { quoted } from '../../normalise/strings.js';
import type { ReadOptions } from '../../reading.js';
import type { Notice } from '../format.js';
import type { Month, MsrcEntry, MsrcFix, ProductNames } from './entry.js';
import { affectedOf } from './products.js';

const NUMBER = /\b(CVE-\d{4}-\d{4,19}|ADV\d{6,9})(?!\d)/i;

interface Standing {
  words: string[];
  cvss: number | null;
  fixes: MsrcFix[];
}

export function draftOf(
  entry: MsrcEntry,
  month: Month,
  { dateOrder }: ReadOptions,
  warn: Warn,
): ReturnType<Notice['read']> {
  const id = NUMBER.exec(entry.number)?.[1]?.toUpperCase();
  if (!id) throw new Rejection(`${quoted(entry.number)} is not a CVE or ADV number.`);
  const scores = entry.scores.map(({ base, vector }) => statedScore(base, vector, warn));
  const affected = affectedIn(entry, scores, month.names, warn);
  if (id.length < entry.number.length) {
    // Read under the number, a leftover could replace the real entry.
    if (affected.length === 0 || /do not use/i.test(entry.number)) {
      return { skipped: `${quoted(entry.number)} is a leftover copy of ${id}.` };
    }
    warn(`${quoted(entry.number)} is taken to be ${id}.`);
  }
  for (const status of entry.otherStatuses) warn(`The product status ${quoted(status)} is ignored.`);

  const dates = entry.revisionDates.flatMap((date) => parseTime(date, 'revision', dateOrder) ?? []).sort();
  return {
    id,
    aliases: [],
    title: entry.title,
    urls: [`https://msrc.microsoft.com/update-guide/vulnerability/${id}`],
    published: dates[0] ?? null,
    modified: dates.at(-1) ?? null,
    withdrawnAt: null,
    cves: [],
    scores,
    vendorSeverity: highestWord(entry.ratings.map(({ word }) => word ?? '')),
    hasFix: entry.fixes.length > 0,
    affected,
    bulletin: month.id?.trim().toLowerCase(),
  };
}

function affectedIn(
  entry: MsrcEntry,
  scores: (Score | undefined)[],
  names: ProductNames,
  warn: Warn,
): Affected[] {
  const affected: Affected[] = [];
  for (const [id, { words, cvss, fixes }] of standingsIn(entry, scores)) {
    const name = names.get(id);
    if (!name) warn('The product tree lacks some product ids, which stand in for names.');
    const vendorSeverity = highestWord(words);
    const band = bandOf(vendorSeverity ?? null, cvss);
    for (const one of affectedOf(name?.length ? name : id, fixes)) {
      one.vendorSeverity = vendorSeverity;
      if (band !== 'unrated') one.band = band;
      affected.push(one);
    }
  }
  return affected;
}

function standingsIn(entry: MsrcEntry, scores: (Score | undefined)[]): Map<string, Standing> {
  const standings = new Map<string, Standing>();
  function listed(id: string): Standing {
    const standing = standings.get(id) ?? { words: [], cvss: null, fixes: [] };
    standings.set(id, standing);
    return standing;
  }
  entry.affectedIds.forEach(listed);
  for (const fix of entry.fixes) for (const id of fix.productIds) listed(id).fixes.push(fix);
  for (const { productIds, word } of entry.ratings) {
    if (word) for (const id of productIds) standings.get(id)?.words.push(word);
  }
  entry.scores.forEach(({ productIds }, index) => {
    const score = scores[index];
    for (const id of productIds) {
      const standing = standings.get(id);
      if (standing && score) standing.cvss = Math.max(standing.cvss ?? 0, score.value);
    }
  });
  return standings;
}
