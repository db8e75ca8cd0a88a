export interface Difference {
  field: string;
  before: unknown;
  after: unknown;
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** The database does not keep the order of keys. */
function isSame(one: unknown, other: unknown): boolean {
  if (Array.isArray(one) && Array.isArray(other))
    return one.length === other.length && one.every((item, index) => isSame(item, other[index]));
  if (isObject(one) && isObject(other)) return changedKeys(one, other).length === 0;
  return Object.is(one ?? null, other ?? null);
}

function changedKeys(before: Record<string, unknown>, after: Record<string, unknown>): string[] {
  return Object.keys({ ...before, ...after }).filter((key) => !isSame(before[key], after[key]));
}

/** Each changed value under its dotted name. A list counts as one value. */
export function differences(before: unknown, after: unknown, field = ''): Difference[] {
  const [from, to] = [before ?? {}, after ?? {}];
  if (!isObject(from) || !isObject(to)) return isSame(before, after) ? [] : [{ field, before, after }];
  return changedKeys(from, to).flatMap((key) =>
    differences(from[key], to[key], field ? `${field}.${key}` : key),
  );
}

/** The RFC 7396 merge patch that turns one into the other. */
export function patchBetween(before: unknown, after: unknown): unknown {
  if (!isObject(before) || !isObject(after)) return after ?? null;
  return Object.fromEntries(
    changedKeys(before, after).map((key) => [key, patchBetween(before[key], after[key])]),
  );
}

/** An emptied number field holds NaN, which JSON would send as null: "back to the default". */
export function isComplete(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return !Number.isNaN(value);
  return Object.values(value).every(isComplete);
}
