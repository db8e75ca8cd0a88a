import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** RFC 7396: objects merge, null removes a field, and anything else replaces. */
export function mergePatch(target: unknown, patch: unknown): unknown {
  if (!isObject(patch)) return patch;
  const merged = new Map(Object.entries(isObject(target) ? target : {}));
  for (const [key, value] of Object.entries(patch)) {
    if (value === null) merged.delete(key);
    else if (value !== undefined) merged.set(key, mergePatch(merged.get(key), value));
  }
  return Object.fromEntries(merged);
}

/** The merge patch that turns one value into another. It cannot set a field to null. */
export function mergePatchBetween(before: unknown, after: unknown): unknown {
  if (!isObject(before) || !isObject(after)) return after ?? null;
  const changed = Object.keys({ ...before, ...after }).filter(
    (key) => !isDeepStrictEqual(before[key], after[key]),
  );
  return Object.fromEntries(changed.map((key) => [key, mergePatchBetween(before[key], after[key])]));
}

/** The schema of a merge patch for an object: every field may be left out, or be null for its default. */
export function changeOf(schema: z.ZodObject): z.ZodOptional<z.ZodNullable<z.ZodObject>> {
  const loose = Object.entries<z.ZodType>(schema.shape).map(([name, field]) => {
    const bare = withoutDefault(field);
    return [name, bare instanceof z.ZodObject ? changeOf(bare) : bare.nullish()] as const;
  });
  return z.strictObject(Object.fromEntries(loose)).nullish();
}

/** A default in a patch would overwrite what the user left alone. */
function withoutDefault(field: z.ZodType): z.ZodType {
  const isWrapped =
    field instanceof z.ZodDefault || field instanceof z.ZodPrefault || field instanceof z.ZodOptional;
  return isWrapped ? withoutDefault(field.unwrap() as z.ZodType) : field;
}
