import { feedHealth, feedHealthSchema } from '#libs/sources';
import type { Database } from '#libs/store';
import { type Sample, type Scrape, secondsBetween } from './scrape.js';

export async function addFeedMetrics(scrape: Scrape, db: Database, now: Date): Promise<void> {
  const feeds = await db.feed.findMany();
  scrape.gauge(
    'patchtide_feed_age_seconds',
    'The time since the feed last loaded, or since it was made if it never has.',
    feeds.map((feed) => [{ feed: feed.name }, secondsBetween(feed.lastSuccessAt ?? feed.createdAt, now)]),
  );
  scrape.gauge(
    'patchtide_feed_advisories',
    'How many advisories the feed holds.',
    feeds.map((feed) => [{ feed: feed.name }, feed.advisoryCount]),
  );
  scrape.gauge(
    'patchtide_feed_health',
    "1 for the feed's present health, and 0 for the others.",
    feeds.flatMap((feed) => {
      const present = feedHealth(feed, now).health;
      return feedHealthSchema.options.map((health): Sample => [
        { feed: feed.name, health },
        health === present,
      ]);
    }),
  );
}
