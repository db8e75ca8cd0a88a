const ISO_TIME = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:?\d\d)?)?$/i;

/** A time without a zone is UTC, where Date.parse would take it for local. Null when it is no ISO time. */
export function parseTimeMs(text: string | undefined): number | null {
  const [, day, time = '00:00', zone = 'Z'] = ISO_TIME.exec(text?.trim() ?? '') ?? [];
  const timeMs = day === undefined ? NaN : Date.parse(`${day}T${time}${zone}`);
  return Number.isNaN(timeMs) ? null : timeMs;
}

/** Whether a document is dated before its index entry. Either may have dropped the fraction of a second. */
export function isBehind(documentMs: number | null, listedMs: number | null): boolean {
  return documentMs !== null && listedMs !== null && documentMs <= listedMs - 1000;
}

/** A start in the future means that the clock was wrong, and must not put things off. */
export function hasElapsed(periodMs: number, sinceMs: number, nowMs: number): boolean {
  return nowMs - sinceMs >= periodMs || nowMs < sinceMs;
}
