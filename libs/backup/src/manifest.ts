import { z } from 'zod';
import { Refusal } from '#libs/errors';
import { damaged, type Entry } from './archive.js';

export const MANIFEST = 'manifest.json';
export const FORMAT = 1;

const manifestSchema = z.object({
  format: z.literal(FORMAT),
  version: z.string(),
  madeAt: z.iso.datetime(),
  migrations: z.array(z.object({ name: z.string(), checksum: z.string() })),
  files: z.array(z.string()),
  tables: z.array(z.object({ name: z.string(), columns: z.array(z.string()), rows: z.int() })),
  sequences: z.array(z.object({ name: z.string(), value: z.string() })),
});
/** The first entry. The files follow it, and then the tables, each in this order. */
export type Manifest = z.infer<typeof manifestSchema>;

export function readManifest(entry: Entry | undefined): Manifest {
  let content: unknown;
  try {
    content = entry?.name === MANIFEST && JSON.parse(entry.content.toString());
  } catch {
    // Refused below.
  }
  if (z.object({ format: z.int().gt(FORMAT) }).safeParse(content).success) {
    throw new Refusal('conflict', 'This backup is from a later version. Upgrade patchtide.');
  }
  const result = manifestSchema.safeParse(content);
  if (!result.success) throw damaged(`it does not start with a valid ${MANIFEST}`);
  return result.data;
}
