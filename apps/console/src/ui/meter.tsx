import type { ReactNode } from 'react';

interface MeterProps {
  label: string;
  kind: 'time' | 'severity';
  share: number;
  text: string;
}

export function Meter({ label, kind, share, text }: MeterProps): ReactNode {
  const percent = Number.isNaN(share) ? 0 : Math.round(Math.min(1, Math.max(0, share)) * 100);
  return (
    <div className={`meter ${kind}`}>
      <span>{label}</span>
      <strong>{text}</strong>
      <div role="meter" aria-label={label} aria-valuenow={percent} aria-valuetext={text}>
        <div style={{ width: `${percent}%` }} />
      </div>
    </div>
  );
}
