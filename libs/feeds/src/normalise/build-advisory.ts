import type { Advisory } from '../advisory.js';
import { Rejection } from '../errors.js';
import { mergeAffected } from './affected.js';
import { bandOf, bandOfWord } from './band.js';
import { cvesIn } from './cves.js';
import type { Draft, Warn } from './draft.js';
import { cleanLine, compareText, detached, quoted, sortedUnique } from './strings.js';

const ID_LENGTH = 200;
const TITLE_LENGTH = 500;
const SEVERITY_LENGTH = 100;
const URL_LENGTH = 2000;

/** Every format ends here, so every advisory is sorted, bounded and safe to store. */
export function buildAdvisory(draft: Draft, warn: Warn): Advisory {
  const fault = faultOfId(draft.id);
  if (fault) throw new Rejection(`The id ${quoted(draft.id)} ${fault}.`);
  const tidyId = detached(cleanLine(draft.id, ID_LENGTH));
  // CISA publishes one advisory twice, once with a space after its id. Both documents are kept, and the alias
  // makes them one patch.
  const isPadded = draft.id !== tidyId && draft.id.trim() === tidyId && !/\p{Cc}/u.test(draft.id);
  const id = isPadded ? draft.id : tidyId;
  if (isPadded) warn(`Its id has spaces around it. It is taken to be the same advisory as ${tidyId}.`);

  const published = draft.published ?? draft.modified;
  if (published === null) warn('It has no usable date.');

  const [score] = draft.scores
    .filter((candidate) => candidate !== undefined)
    .sort((a, b) => b.value - a.value || compareText(b.vector ?? '', a.vector ?? ''));
  const cvss = score?.value ?? null;
  const vendorSeverity = cleanLine(draft.vendorSeverity ?? '', SEVERITY_LENGTH) || null;
  if (vendorSeverity !== null && !bandOfWord(vendorSeverity)) {
    warn(
      `The rating ${quoted(vendorSeverity)} names no band; ${score ? 'the score decides' : 'it is unrated'}.`,
    );
  }

  const aliases = cleanIds([...draft.aliases, tidyId], 'alias', warn).filter((alias) => alias !== id);
  const advisory: Advisory = {
    id,
    aliases,
    upstream: cleanIds(draft.upstream ?? [], 'upstream id', warn).filter((other) => other !== id),
    title: detached(cleanLine(draft.title ?? '', TITLE_LENGTH)) || tidyId,
    url: firstWebAddress(draft.urls),
    published,
    publishedIsInferred: draft.published === null && published !== null,
    modified: draft.modified,
    withdrawnAt: draft.withdrawnAt,
    cves: sortedUnique(cvesIn([id, ...aliases, ...draft.cves])),
    cvss,
    cvssVector: score?.vector ?? null,
    vendorSeverity,
    band: bandOf(vendorSeverity, cvss),
    hasFix: draft.hasFix,
    affected: mergeAffected(draft.affected, published),
  };
  if (draft.bulletin) advisory.bulletin = detached(cleanLine(draft.bulletin, ID_LENGTH));
  return advisory;
}

/** An id is never cut or repaired: two different ones could become the same. */
function faultOfId(id: string): string | undefined {
  const { length } = cleanLine(id, ID_LENGTH + 1);
  if (length === 0) return 'is empty';
  if (Math.max(length, id.length) > ID_LENGTH) return `is longer than ${ID_LENGTH} characters`;
  if (/\p{Cc}/u.test(id.trim()) || !id.isWellFormed()) return 'holds a control or broken character';
  return undefined;
}

function cleanIds(ids: string[], role: string, warn: Warn): string[] {
  const usable = ids.filter((id) => {
    const fault = faultOfId(id);
    if (fault) warn(`The ${role} ${quoted(id)} ${fault} and is ignored.`);
    return !fault;
  });
  return sortedUnique(usable.map((id) => cleanLine(id, ID_LENGTH)));
}

function firstWebAddress(urls: string[]): string | null {
  for (const text of urls) {
    const url = URL.parse(text);
    if (!url || !['http:', 'https:'].includes(url.protocol) || url.username || url.password) continue;
    if (url.href.length <= URL_LENGTH) return url.href;
  }
  return null;
}
