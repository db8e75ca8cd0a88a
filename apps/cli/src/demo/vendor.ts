import { DAY_MS } from '#libs/clock';

export interface GeneratedAdvisory {
  id: string;
  title: string;
  published: string;
  severity: string;
  ecosystem: string;
  packages: string[];
  fixedVersion: string;
}

// Repeating patterns, so that every run tells the same story.
const DAILY_COUNTS = [2, 1, 3, 0, 4, 2, 2];
const RATINGS = ['medium', 'high', 'low', 'medium', 'high', 'medium', 'high', 'medium', 'low', 'high'];
const CRITICAL_EVERY = 17;
const PACKAGES = ['demo-tls', 'demo-httpd', 'demo-kernel', 'demo-shell', 'demo-database'];

/** An invented vendor. */
export class DemoVendor {
  private issued = 0;
  private days = 0;

  ordinaryDay(date: Date): GeneratedAdvisory[] {
    const count = DAILY_COUNTS[this.days++ % DAILY_COUNTS.length] ?? 0;
    return Array.from({ length: count }, () => {
      const isCritical = this.issued % CRITICAL_EVERY === 0;
      return this.advisory(date, isCritical ? 'critical' : (RATINGS[this.issued % RATINGS.length] ?? 'low'));
    });
  }

  badDay(date: Date): GeneratedAdvisory[] {
    return ['critical', 'critical', 'high'].map((rating) => this.advisory(date, rating));
  }

  /** One advisory for each package. */
  sweepingRelease(date: Date, severity: string): GeneratedAdvisory[] {
    return PACKAGES.map(() => this.advisory(date, severity));
  }

  /** The dpkg status file of a host that has every fix so far. */
  inventory(): string {
    const stanza = (name: string): string =>
      `Package: ${name}\nStatus: install ok installed\nArchitecture: all\nVersion: 1.${this.issued}\n\n`;
    // A list without a C library would be reported as incomplete.
    return [...PACKAGES, 'libc6'].map(stanza).join('');
  }

  yearBefore(date: Date): GeneratedAdvisory[] {
    const days = Array.from({ length: 365 }, (_, index) => new Date(date.getTime() - (365 - index) * DAY_MS));
    return days.flatMap((day) => this.ordinaryDay(day));
  }

  private advisory(date: Date, severity: string): GeneratedAdvisory {
    const name = PACKAGES[this.issued++ % PACKAGES.length] ?? '';
    return {
      id: `DEMO-${this.issued}`,
      title: `Generated for the demo: an invented flaw in ${name}`,
      published: date.toISOString(),
      severity,
      ecosystem: 'Debian:12',
      packages: [name],
      fixedVersion: `1.${this.issued}`,
    };
  }
}
