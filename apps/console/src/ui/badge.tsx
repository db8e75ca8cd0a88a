import type { ReactNode } from 'react';

export type Tone = 'good' | 'busy' | 'warn' | 'bad' | 'plain';

const STATES: Partial<Record<string, [Tone, string?]>> = {
  ok: ['good', 'healthy'],
  succeeded: ['good'],
  verified: ['good'],
  patched: ['good'],
  met: ['good'],
  active: ['good'],
  watching: ['good'],
  'in-cycle': ['busy', 'in a cycle'],
  due: ['busy'],
  queued: ['busy'],
  running: ['busy'],
  proposed: ['warn', 'needs approval'],
  waiting: ['warn', 'needs a report'],
  paused: ['warn'],
  stale: ['warn'],
  incomplete: ['warn'],
  partial: ['warn'],
  held: ['bad'],
  failed: ['bad'],
  failing: ['bad'],
  missed: ['bad'],
  interrupted: ['bad'],
  'not-fixed': ['bad', 'not fixed'],
};

export function Badge({ tone, children }: { tone: Tone; children: ReactNode }): ReactNode {
  return <span className={`badge ${tone}`}>{children}</span>;
}

/** The state of a group, cycle, host, feed, token or deadline. */
export function State({ is }: { is: string }): ReactNode {
  const [tone, label = is] = STATES[is] ?? ['plain'];
  return <Badge tone={tone}>{label}</Badge>;
}

export function BandMark({ band, count }: { band: string; count?: number }): ReactNode {
  return (
    <span className="band" data-band={band}>
      {count} {band}
    </span>
  );
}

export function toneOf(state: string): Tone {
  return STATES[state]?.[0] ?? 'plain';
}
