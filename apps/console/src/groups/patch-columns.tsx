import type { ReactNode } from 'react';
import { counted } from '#libs/phrases';
import type { Patch } from '../api/types';
import { Badge, BandMark } from '../ui/badge';
import { day, figure, someOf } from '../ui/format';
import type { Column } from '../ui/table';
import { StoryLink, When } from '../ui/text';

export function patchColumns(group: string): Column<Patch>[] {
  return [
    {
      title: 'Advisory',
      kind: 'wide',
      cell: ({ id, title }) => (
        <>
          <StoryLink group={group} id={id} />
          <small className="clamped">{title}</small>
        </>
      ),
    },
    { title: 'Band', cell: ({ band }) => <BandMark band={band} /> },
    {
      title: 'Cost a day',
      cell: ({ severity, weight }) => (
        <>
          <strong>{figure(severity)}</strong>
          <small>{weight.factors.length === 1 ? weight.factors[0]?.reason : weight.explanation}</small>
        </>
      ),
    },
    { title: 'Hosts', cell: (patch) => <Hosts patch={patch} /> },
    {
      title: 'Published',
      cell: ({ published, deadline, soakUntil }) => (
        <>
          <When at={published} dayOnly />
          {deadline && (
            <small className="whole" title={deadline.basis}>
              due {day(deadline.dueAt)}
            </small>
          )}
          {soakUntil && <small className="whole">soaks until {day(soakUntil)}</small>}
        </>
      ),
    },
  ];
}

function Hosts({ patch: { hosts, unverified } }: { patch: Patch }): ReactNode {
  if (unverified) return <Badge tone="warn">unverified</Badge>;
  if (hosts.length === 0) return <span className="muted">any</span>;
  if (hosts.length <= 2) return hosts.join(', ');
  return (
    <details>
      <summary className="whole">{counted(hosts.length, 'host')}</summary>
      <small>{someOf(hosts, 100)}</small>
    </details>
  );
}
