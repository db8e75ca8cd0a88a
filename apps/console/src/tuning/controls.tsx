import { type ReactNode, useState } from 'react';
import type { Costs, Group, GroupStatus, PolicyKind, Thresholds } from '../api/types';
import type { Draft } from '../settings/draft';
import { CostHelper } from '../setup/cost-helper';
import { DialogButton } from '../ui/dialog';
import { NumberInput, OptionalNumberInput, Select } from '../ui/fields';
import { capitalised, figure } from '../ui/format';
import { Card } from '../ui/page';
import { BANDS, POLICIES } from '../ui/words';

const PINNABLE: Partial<Record<PolicyKind, (keyof Thresholds)[]>> = {
  hybrid: ['days', 'severity'],
  time: ['days'],
  total: ['severity'],
  patch: ['count'],
  emergency: ['single'],
};
const PIN_LABELS = {
  days: 'Pin the days',
  severity: 'Pin the severity',
  count: 'Pin the count',
  single: 'Pin the severity',
};
/** A slider reaches this many powers of ten each way. */
const SLIDER_DECADES = 2;

interface Props {
  saved: Group;
  draft: Draft;
  status: GroupStatus;
}

export function Controls(props: Props): ReactNode {
  return (
    <div className="stack controls">
      <CostControls {...props} />
      <PolicyControls {...props} />
      <WeightControls {...props} />
    </div>
  );
}

function CostControls({ saved, draft: { settings, edit }, status }: Props): ReactNode {
  const cost = (name: keyof Costs, label: string, hint: string): ReactNode => {
    const value = settings.costs[name];
    const onChange = (to: number): void => edit((next) => (next.costs[name] = to));
    const middle = saved.costs[name] || saved.costs.setup / 10;
    return (
      <div className="field">
        <NumberInput label={label} hint={hint} value={value} onChange={onChange} />
        <input
          type="range"
          aria-label={`Slide the ${name} cost`}
          aria-valuetext={figure(value || 0)}
          min={-SLIDER_DECADES}
          max={SLIDER_DECADES}
          step={0.05}
          value={Math.max(-SLIDER_DECADES, Math.log10((value || 0) / middle))}
          onChange={({ target: { valueAsNumber: power } }) =>
            onChange(power === 0 ? middle : Number((middle * 10 ** power).toPrecision(3)))
          }
        />
      </div>
    );
  };
  return (
    <Card
      title="Costs"
      actions={
        <DialogButton label="Work them out" title="What does a cycle cost?" look="small">
          {(close) => (
            <Helper status={status} close={close} take={(costs) => edit((next) => (next.costs = costs))} />
          )}
        </DialogButton>
      }
    >
      {cost('setup', 'Setup cost', 'What every cycle costs')}
      {cost('disruption', 'Disruption cost', 'On top, when it is unplanned')}
    </Card>
  );
}

function Helper({
  status,
  take,
  close,
}: {
  status: GroupStatus;
  take: (costs: Costs) => void;
  close: () => void;
}): ReactNode {
  const [costs, setCosts] = useState<Costs | null>(null);
  return (
    <>
      <CostHelper estimates={status.estimates} onCosts={setCosts} />
      <div className="row end">
        <button type="button" onClick={close}>
          Cancel
        </button>
        <button
          type="button"
          className="primary"
          disabled={!costs}
          onClick={() => {
            if (costs) take(costs);
            close();
          }}
        >
          Try these
        </button>
      </div>
    </>
  );
}

function PolicyControls({ saved, draft: { settings, edit } }: Props): ReactNode {
  const { kind, thresholds, arrivalsPerDay, meanSeverity } = settings.policy;
  const choose = (to: PolicyKind): void =>
    edit(({ policy }) => {
      policy.kind = to;
      policy.thresholds = to === saved.policy.kind ? saved.policy.thresholds : undefined;
    });
  const pin = (name: keyof Thresholds, value: number | undefined): void =>
    edit(({ policy }) => {
      const pins = { ...policy.thresholds, [name]: value };
      policy.thresholds = Object.values<number | undefined>(pins).some((one) => one !== undefined)
        ? pins
        : undefined;
    });
  return (
    <Card title="Policy">
      <Select
        label="Runs cycles by"
        hint={POLICIES[kind].runs}
        options={Object.fromEntries(Object.entries(POLICIES).map(([name, { title }]) => [name, title]))}
        value={kind}
        onChange={choose}
      />
      <div className="fields pairs">
        {PINNABLE[kind]?.map((name) => (
          <OptionalNumberInput
            key={name}
            label={PIN_LABELS[name]}
            placeholder="optimum"
            value={thresholds?.[name]}
            onChange={(value) => pin(name, value)}
          />
        ))}
      </div>
      <div className="fields pairs">
        <OptionalNumberInput
          label="Arrivals a day"
          placeholder="estimated"
          value={arrivalsPerDay}
          onChange={(value) => edit(({ policy }) => (policy.arrivalsPerDay = value))}
        />
        <OptionalNumberInput
          label="Mean severity"
          placeholder="estimated"
          value={meanSeverity}
          onChange={(value) => edit(({ policy }) => (policy.meanSeverity = value))}
        />
      </div>
    </Card>
  );
}

function WeightControls({ draft: { settings, edit } }: Props): ReactNode {
  const { weights, severity } = settings;
  const factor = (name: Exclude<keyof typeof severity, 'model'>, label: string): ReactNode => (
    <NumberInput
      label={label}
      value={severity[name]}
      onChange={(value) => edit((next) => (next.severity[name] = value))}
    />
  );
  return (
    <Card title="Weights" lead={<small>What an unapplied patch costs each day.</small>}>
      <div className="fields pairs">
        {BANDS.map((band) => (
          <NumberInput
            key={band}
            label={capitalised(band)}
            value={weights[band]}
            onChange={(value) => edit((next) => (next.weights[band] = value))}
          />
        ))}
        {factor('assetWeight', 'All of them times')}
      </div>
      <Select
        label="Severity model"
        options={{ bands: 'By band', cvss: 'By CVSS score', exploit: 'By band, EPSS and KEV' }}
        value={severity.model}
        onChange={(model) => edit((next) => (next.severity.model = model))}
      />
      {severity.model === 'exploit' && (
        <div className="fields pairs">
          {factor('epssReference', 'EPSS reference')}
          {factor('kevMultiplier', 'KEV multiplier')}
        </div>
      )}
    </Card>
  );
}
