/** Tells how long values have stood still, by a stopwatch, so that no wall clock can mislead it. */
export class Standstill<Key> {
  private seen = new Map<Key, { value: number; sinceMs: number }>();

  constructor(private readonly stopwatchMs: () => number) {}

  /** Resolves to each value that `read` gives, with the time for which it has certainly been the same. */
  async observe(
    read: () => Promise<Map<Key, number>>,
  ): Promise<Map<Key, { value: number; stillMs: number }>> {
    const askedAtMs = this.stopwatchMs();
    const values = await read().catch((error: unknown) => {
      // Whoever moves them may be just as cut off, and must get the full time again.
      this.seen.clear();
      throw error;
    });
    const answeredAtMs = this.stopwatchMs();
    this.seen = new Map(
      [...values].map(([key, value]) => {
        const earlier = this.seen.get(key);
        return [key, earlier?.value === value ? earlier : { value, sinceMs: answeredAtMs }];
      }),
    );
    return new Map(
      [...this.seen].map(([key, { value, sinceMs }]) => [
        key,
        { value, stillMs: Math.max(0, askedAtMs - sinceMs) },
      ]),
    );
  }
}
