import { createHash } from 'node:crypto';

/** A repeatable stream of choices. Each name gives a stream of its own, so that timing cannot reorder another's. */
export class Random {
  #drawn = 0;

  constructor(name) {
    this.name = String(name);
  }

  fork(name) {
    return new Random(`${this.name}/${name}`);
  }

  between(low, high) {
    const digest = createHash('sha256').update(`${this.name}#${this.#drawn++}`).digest();
    return low + ((high - low) * digest.readUInt32BE()) / 2 ** 32;
  }

  pick(items) {
    return items[Math.floor(this.between(0, items.length))];
  }

  /** Deals every item once, in a shuffled order, before it deals any again. */
  *deal(items) {
    for (;;) {
      const keyed = items.map((item) => ({ item, key: this.between(0, 1) }));
      yield* keyed.sort((a, b) => a.key - b.key).map(({ item }) => item);
    }
  }
}
