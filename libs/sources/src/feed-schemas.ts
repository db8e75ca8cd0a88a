import iconv from 'iconv-lite';
import { z } from 'zod';
import { DATE_ORDERS } from '#libs/feeds';
import { nameSchema, textSchema, timeInputSchema, timeSchema } from '#libs/fields';
import { PROTOCOL_KINDS } from '#libs/protocols';

const readingFields = {
  ecosystem: textSchema(100)
    .optional()
    .describe('For a source that does not name its own, such as Amazon Linux:2023.'),
  encoding: textSchema(40)
    .refine((name) => iconv.encodingExists(name), 'is not a known encoding: try a name such as windows-1252')
    .optional()
    .describe('For text that is neither UTF-8 nor marked, such as windows-1252.'),
  dateOrder: z.enum(DATE_ORDERS).optional().describe('For dates such as 01/02/2026.'),
};
const staleAfterHours = z
  .number()
  .positive()
  .max(87_600)
  .optional()
  .describe('Default: 14 days for uploads; three intervals, and at least an hour, for a polled feed.');
const sharedFields = { ...readingFields, staleAfterHours };
const intervalMinutes = z.number().min(0.01).max(525_600);

const pushSchema = z.strictObject({ kind: z.literal('push'), ...sharedFields });
const urlSchema = z.strictObject({
  kind: z.enum(PROTOCOL_KINDS),
  url: textSchema(2000),
  credential: nameSchema.optional().describe('The name of a credential declared in patchtide.yaml.'),
  requestsPerMinute: z.number().min(0.1).max(60_000).optional(),
  from: timeInputSchema.optional().describe('A first load may leave out what is older.'),
  intervalMinutes: intervalMinutes.default(60),
  ...sharedFields,
});
const folderSchema = z.strictObject({
  kind: z.literal('folder'),
  folder: textSchema(200).describe('The name of a folder declared in patchtide.yaml.'),
  intervalMinutes: intervalMinutes.default(5),
  ...sharedFields,
});

export const feedSettingsSchema = z.discriminatedUnion('kind', [pushSchema, urlSchema, folderSchema]);
export type FeedSettings = z.infer<typeof feedSettingsSchema>;

export const newFeedSchema = z.discriminatedUnion('kind', [
  pushSchema.extend({ name: nameSchema }),
  urlSchema.extend({ name: nameSchema }),
  urlSchema.partial().extend({
    name: nameSchema,
    kind: z.literal('preset'),
    preset: nameSchema.optional().describe("Default: the feed's name."),
    intervalMinutes: intervalMinutes.optional(),
  }),
  folderSchema.extend({ name: nameSchema }),
]);
export type NewFeed = z.infer<typeof newFeedSchema>;

export const feedChangeSchema = z
  .strictObject({
    url: urlSchema.shape.url,
    folder: folderSchema.shape.folder,
    intervalMinutes,
    staleAfterHours: staleAfterHours.nullable(),
    credential: urlSchema.shape.credential.nullable(),
    requestsPerMinute: urlSchema.shape.requestsPerMinute.nullable(),
    from: urlSchema.shape.from.nullable(),
    ecosystem: readingFields.ecosystem.nullable(),
    encoding: readingFields.encoding.nullable(),
    dateOrder: readingFields.dateOrder.nullable(),
  })
  .partial()
  .describe('Only the fields to change. Null restores a default.');
export type FeedChange = z.infer<typeof feedChangeSchema>;

export const presetSchema = z.object({
  name: z.string(),
  title: z.string(),
  kind: z.enum(PROTOCOL_KINDS),
  url: z.string(),
  intervalMinutes: z.number(),
  requestsPerMinute: z.number().optional(),
  ecosystem: z.string().optional(),
  provides: z.enum(['advisories', 'facts']),
});

const noteSchema = z.object({ document: z.string(), reason: z.string() });
export type DocumentNote = z.infer<typeof noteSchema>;

export const feedHealthSchema = z.enum(['ok', 'empty', 'stale', 'incomplete', 'failing']);
export type FeedHealth = z.infer<typeof feedHealthSchema>;

export const feedSchema = z
  .object({
    name: z.string(),
    kind: z.enum(['push', 'folder', ...PROTOCOL_KINDS]),
    url: z.string().optional(),
    folder: z.string().optional(),
    credential: z.string().optional(),
    requestsPerMinute: z.number().optional(),
    from: timeSchema.optional(),
    intervalMinutes: z.number().optional(),
    ...sharedFields,
    health: feedHealthSchema,
    advisoryCount: z.int(),
    factCount: z.int().describe('CVE facts, which weigh the advisories of every group.'),
    ecosystems: z.array(z.string()),
    missingCount: z
      .int()
      .describe('Listed documents that the last poll could not get. The next one tries again.'),
    missing: z.array(noteSchema).describe('The first 100.'),
    progress: z.string().nullable().describe('Of a long poll.'),
    rejectedCount: z.int(),
    createdAt: timeSchema,
    lastAttemptAt: timeSchema.nullable().describe('When the last finished sync or upload began.'),
    lastSuccessAt: timeSchema.nullable(),
    lastError: z.string().nullable(),
  })
  .meta({ id: 'Feed' });
export type Feed = z.infer<typeof feedSchema>;

export const uploadQuerySchema = z.strictObject({
  filename: textSchema(255).optional().describe('Names the file in messages.'),
  ...readingFields,
});
export type UploadQuery = z.infer<typeof uploadQuerySchema>;

export const rejectedDocumentSchema = noteSchema.extend({ seenAt: timeSchema });
export type RejectedDocument = z.infer<typeof rejectedDocumentSchema>;

export const syncResultSchema = z
  .object({
    feed: z.string(),
    added: z.int(),
    revised: z.int(),
    unchanged: z.int(),
    outdated: z.int().describe('Records that are older than the stored one, or that the release repeats.'),
    facts: z.object({ read: z.int(), added: z.int(), changed: z.int(), removed: z.int() }),
    skipped: z.int().describe('Files that are not documents, such as signatures.'),
    rejectedCount: z.int(),
    rejected: z.array(noteSchema).describe('The first 100.'),
    warningCount: z.int(),
    warnings: z.array(noteSchema).describe('The first 100 faults in documents that still loaded.'),
  })
  .meta({ id: 'SyncResult' });
export type SyncResult = z.infer<typeof syncResultSchema>;
