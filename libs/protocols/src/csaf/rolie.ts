import { z } from 'zod';
import type { Validators } from '#libs/http';
import { parseJson } from '../json.js';
import { furtherPagesOf, listingOf, type Index, type Listed } from '../listing/listed.js';
import { wrongAnswer } from '../remote.js';
import type { Sync } from '../sync.js';
import { resolveLink } from '../urls.js';
import { listedDocument } from './document.js';

// CISA's IT feed writes "ref" for "rel".
const linksSchema = z
  .array(z.object({ href: z.string().optional(), rel: z.string().optional(), ref: z.string().optional() }))
  .catch([]);
const feedSchema = z.object({ feed: z.object({ link: linksSchema, entry: z.array(z.unknown()).nullish() }) });
const entrySchema = z.object({
  link: linksSchema,
  content: z.object({ src: z.string().optional() }).nullish(),
  updated: z.string().optional().catch(undefined),
});

/** Null when the validators still hold. */
export async function readRolie(sync: Sync, url: string, validators?: Validators): Promise<Index | null> {
  const answer = await sync.remote.readIfChanged(url, { validators });
  if (!answer) return null;
  const feed = parseJson(answer.bytes, feedSchema)?.feed;
  if (!feed) throw wrongAnswer(url, 'a whole ROLIE feed');

  const listing = await listingOf(url, feed.entry ?? [], (entry) => listedEntry(entry, url, sync.nowMs));
  if (linksTo('next', feed.link, url).length > 0) {
    listing.unreadable.push(furtherPagesOf(url));
  }
  return { listing, validators: answer.validators };
}

function listedEntry(value: unknown, feedUrl: string, nowMs: number): Listed | undefined {
  const entry = entrySchema.safeParse(value).data;
  if (!entry) return undefined;
  const url = resolveLink(entry.content?.src, feedUrl) ?? linksTo('self', entry.link, feedUrl)[0];
  if (!url) return undefined;
  return { ...listedDocument(url, entry.updated, nowMs), hashUrls: linksTo('hash', entry.link, feedUrl) };
}

function linksTo(relation: string, links: z.infer<typeof linksSchema>, feedUrl: string): string[] {
  return links
    .filter(({ rel, ref }) => (rel ?? ref) === relation)
    .flatMap(({ href }) => resolveLink(href, feedUrl) ?? []);
}
