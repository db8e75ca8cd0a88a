import { type ReactNode, useId } from 'react';
import { Link } from 'react-router';

interface PageProps {
  title: string;
  parent?: { to: string; title: string };
  badge?: ReactNode;
  actions?: ReactNode;
  children: ReactNode;
}

export function Page({ title, parent, badge, actions, children }: PageProps): ReactNode {
  return (
    <>
      <title>{`${title} · patchtide`}</title>
      <div className="page-head">
        <div>
          {parent && (
            <Link className="parent" to={parent.to}>
              {parent.title}
            </Link>
          )}
          <div className="row">
            <h1>{title}</h1>
            {badge}
          </div>
        </div>
        <div className="row">{actions}</div>
      </div>
      {children}
    </>
  );
}

interface CardProps {
  title: string;
  /** The answer that the card gives, in a sentence. */
  lead?: ReactNode;
  actions?: ReactNode;
  /** It shows an answer to earlier input. */
  isBehind?: boolean;
  children?: ReactNode;
}

export function Card({ title, lead, actions, isBehind, children }: CardProps): ReactNode {
  const id = useId();
  return (
    <section className="card" aria-labelledby={id} aria-busy={isBehind}>
      <div className="card-head">
        <h2 id={id}>{title}</h2>
        {actions && <div className="row">{actions}</div>}
      </div>
      {lead && <p className="lead">{lead}</p>}
      {children}
    </section>
  );
}

/** Rows without a value are left out. */
export function Facts({ rows }: { rows: Record<string, ReactNode> }): ReactNode {
  return (
    <dl className="facts">
      {Object.entries(rows)
        .filter(([, value]) => value === 0 || Boolean(value))
        .map(([label, value]) => (
          <div key={label}>
            <dt>{label}</dt>
            <dd>{value}</dd>
          </div>
        ))}
    </dl>
  );
}

export function Stats({ children }: { children: ReactNode }): ReactNode {
  return <dl className="stats">{children}</dl>;
}

export function Stat({
  label,
  value,
  note,
}: {
  label: string;
  value: ReactNode;
  note?: ReactNode;
}): ReactNode {
  return (
    <div>
      <dt>{label}</dt>
      <dd className="value">{value}</dd>
      {note && <dd className="note">{note}</dd>}
    </div>
  );
}
