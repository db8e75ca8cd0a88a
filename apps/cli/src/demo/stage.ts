import { Clock } from '#libs/clock';
import type { Client } from '../client.js';
import { DemoVendor, type GeneratedAdvisory } from './vendor.js';

export const FEED = 'generated';

/** Stands wherever the demo puts it, until it is let go to follow the real time. */
export class DemoClock extends Clock {
  private time: Date | null = null;

  override now(): Date {
    return this.time ?? super.now();
  }

  stopAt(time: Date): void {
    this.time = time;
  }

  letGo(): void {
    this.time = null;
  }
}

/** What the parts of the demo share. */
export class Stage {
  readonly vendor = new DemoVendor();

  constructor(
    readonly client: Client,
    readonly clock: DemoClock,
    readonly letControllerLook: () => Promise<void>,
  ) {}

  async publish(list: GeneratedAdvisory[]): Promise<void> {
    await this.client.upload(
      `/feeds/${FEED}/documents`,
      { filename: 'generated.json' },
      JSON.stringify(list),
    );
  }
}
