import { once } from 'node:events';
import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { FEEDS, WEIGHTS } from './groups.js';
import { persist } from './persist.js';

const PUBLISHED = Date.parse('2024-01-01T00:00:00Z');
const RELEASE_EVERY_MS = 1500;

/** Publishes, rescores and withdraws advisories, and keeps its own ledger of them. */
export class Vendor {
  /** By id: the last revision that an upload's answer acknowledged, or that the polled file offers. */
  ledger = new Map();
  #revisions = 0;

  static async open(world, random) {
    const vendor = Object.assign(new Vendor(), { world, random });
    vendor.server = createServer((_request, response) => {
      response.end(JSON.stringify(vendor.#of('polled').map(toDocument)));
    });
    await once(vendor.server.listen(0, '127.0.0.1'), 'listening');
    vendor.address = `127.0.0.1:${vendor.server.address().port}`;
    return vendor;
  }

  async publishUntil(signal) {
    const publish = async (feed) => {
      while (!signal.aborted) {
        await this.release(feed);
        await sleep(RELEASE_EVERY_MS);
      }
    };
    await Promise.all(Object.keys(FEEDS).map(publish));
  }

  close() {
    this.server.close().closeAllConnections();
  }

  /** An upload is sent until it is acknowledged, and never after that. */
  async release(feed, bands = Object.keys(WEIGHTS)) {
    const random = this.random.fork(this.#revisions++);
    const modified = new Date(PUBLISHED + this.#revisions * 1000).toISOString();
    const band = () => random.pick(bands);
    const release = ['a', 'b'].map((suffix) => ({ id: `FAULT-${this.#revisions}${suffix}`, band: band() }));
    const earlier = random.pick(this.#of(feed).slice(-6));
    const change = random.pick([{ band: band() }, { band: band() }, { isWithdrawn: true }, null, null, null]);
    if (earlier && change) release.push({ ...earlier, ...change });

    const advisories = release.map((advisory) => ({ isWithdrawn: false, ...advisory, feed, modified }));
    if (FEEDS[feed] === 'push')
      await persist(() => this.world.call('POST', `/feeds/${feed}/documents`, advisories.map(toDocument)));
    for (const advisory of advisories) this.ledger.set(advisory.id, advisory);
  }

  #of(feed) {
    return [...this.ledger.values()].filter((advisory) => advisory.feed === feed);
  }
}

function toDocument({ id, band, modified, isWithdrawn }) {
  const published = new Date(PUBLISHED).toISOString();
  return { id, published, modified, severity: band, withdrawn: isWithdrawn ? published : undefined };
}
