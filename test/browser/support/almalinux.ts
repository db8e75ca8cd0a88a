import { createReadStream } from 'node:fs';
import { text } from 'node:stream/consumers';
import { createGunzip } from 'node:zlib';
import { extract } from 'tar-stream';
import { realFeed } from '../../real-data/feeds-folder.js';
import type { RunningService } from '../../support/running-service.js';

export const ARCHIVE = realFeed('history', 'almalinux9-osv.tar.gz');

/** AlmaLinux 9's real advisories, released to the feed `alma` as the test's clock passes them. */
export class AlmaLinux {
  documents: any[] = [];
  private releasedUntil = '';

  constructor(private readonly world: RunningService) {}

  static forSuite(world: RunningService, start: string) {
    const alma = new AlmaLinux(world);
    beforeAll(async () => {
      for await (const entry of createReadStream(ARCHIVE).pipe(createGunzip()).pipe(extract())) {
        const content = await text(entry);
        if (content) alma.documents.push(JSON.parse(content));
      }
      await world.setTime(start);
      await world.api.post('/feeds', { name: 'alma', kind: 'push', staleAfterHours: 8760 });
      await alma.releaseUntil(start);
    });
    return alma;
  }

  between(after: string, until: string) {
    const isWithin = ({ published }: any) =>
      Date.parse(published) > (Date.parse(after) || 0) && Date.parse(published) <= Date.parse(until);
    return this.documents.filter(isWithin);
  }

  async releaseUntil(time: string) {
    const release = this.between(this.releasedUntil, time);
    this.releasedUntil = time;
    await this.world.setTime(time);
    if (release.length > 0) await this.world.api.upload('alma', release);
    await this.world.decided();
  }

  /** A group on this feed, with its rates estimated from it. */
  group(settings: Record<string, any> = {}) {
    const policy = { arrivalsPerDay: undefined, meanSeverity: undefined, ...settings.policy };
    return this.world.api.group({ feeds: ['alma'], ...settings, policy });
  }
}
