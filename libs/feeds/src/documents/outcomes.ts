import { messageOf } from '#libs/errors';
import type { CveFact } from '../cve-fact.js';
import { Rejection } from '../errors.js';
import type { Notice } from '../formats/format.js';
import { buildAdvisory } from '../normalise/build-advisory.js';
import type { Reading, ReadOptions } from '../reading.js';

const MAX_WARNINGS = 20;
const FACTS_PER_BATCH = 5000;

export const EXPECTED =
  'Expected OSV, CSAF, MSRC CVRF, updateinfo, RSS, Atom, or a list whose rows have at least "id" and "published".';

export function placed(name: string, place: string | undefined): string {
  return place ? `${name}, ${place}` : name;
}

export function readingOf(
  name: string,
  place: string | undefined,
  notice: Notice,
  options: ReadOptions,
): Reading {
  const document = placed(name, place);
  const warnings = new Set<string>();
  const warn = (text: string): void => void warnings.add(text);
  try {
    const draft = notice.read(warn);
    if ('skipped' in draft) return { kind: 'skipped', document, reason: draft.skipped };
    for (const entry of draft.affected) if (entry.package) entry.ecosystem ??= options.ecosystem ?? null;
    const advisory = buildAdvisory(draft, warn);
    return { kind: 'advisory', document, advisory, warnings: [...warnings].slice(0, MAX_WARNINGS) };
  } catch (error) {
    return rejectionOf(name, place, error);
  }
}

/** Even a fault of ours must cost only one record. */
export function rejectionOf(name: string, place: string | undefined, error: unknown): Reading {
  const reason = error instanceof Rejection ? error.message : `Internal error: ${messageOf(error)}`;
  return {
    kind: 'rejected',
    document: placed(name, place),
    reason: place ? `At ${place}: ${reason}` : reason,
  };
}

export function* batchesOf(
  document: string,
  facts: CveFact[],
  isWholeCatalogue: boolean,
): Generator<Reading> {
  for (let start = 0; start < facts.length; start += FACTS_PER_BATCH) {
    yield { kind: 'facts', document, facts: facts.slice(start, start + FACTS_PER_BATCH), isWholeCatalogue };
  }
}

/** Says that a valid page held nothing, which is not the same as there being no page. */
export function noFacts(document: string): Reading {
  return { kind: 'facts', document, facts: [], isWholeCatalogue: false };
}
